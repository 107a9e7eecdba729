package dev.plinth.gateway.openapi;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Database;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.RouteDocumentation;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.visibility.VisibleSchema;
import dev.plinth.gateway.visibility.VisibleTable;
import io.vertx.core.http.HttpMethod;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes the document for one caller: every mounted route that is for them, and the tables that are open to them. */
final class OpenApiDocument {
    private static final String DESCRIPTION =
            "This document lists only the routes, tables and fields that are open to its"
                    + " reader. Sign in at `/api/auth/login` and authorize with the access token to see yours.";
    private static final Shape ERROR = Shape.of(ErrorReplies.ErrorBody.class);
    private static final Payload REFUSED = Payload.json(ERROR, "Refused; nothing was changed.");
    private static final Payload UNAVAILABLE =
            Payload.json(ERROR, "A part is down, or a queue is full. Try again after `Retry-After` seconds.");

    private final Components components = new Components();
    private final Access access;
    private final String database;
    private final VisibleSchema visible;
    private final PathTemplates templates = new PathTemplates();
    private final ObjectNode paths = Json.object();
    private final Map<String, String> tags = new LinkedHashMap<>();
    private final Set<String> operationIds = new HashSet<>();

    OpenApiDocument(Access access, String database) {

        this.access = access;
        this.database = database;
        this.visible = VisibleSchema.of(access, database);
    }

    /** @param routes in the order in which they are tried */
    ObjectNode write(List<Route> routes) {
        for (int index = 0; index < routes.size(); index++) {
            Route route = routes.get(index);
            if (route.audience() != Audience.REPLICAS
                    && (route.audience() != Audience.ADMINS || access.caller().privileged())) {
                add(route, routes.subList(0, index));
            }
        }
        ObjectNode document = Json.object().put("openapi", "3.1.0");
        document.putObject("info")
                .put("title", "Plinth")
                .put("version", "1")
                .put("description", DESCRIPTION)
                .putObject("license")
                .put("name", "Apache-2.0")
                .put("identifier", "Apache-2.0");
        document.putArray("servers").addObject().put("url", "/");
        tags.forEach((name, description) ->
                document.withArrayProperty("tags").addObject().put("name", name).put("description", description));
        ObjectNode used = components.usedBy(paths, new TableSchemas(access.catalog(), visible));
        used.putObject("securitySchemes")
                .putObject("token")
                .put("type", "http")
                .put("scheme", "bearer")
                .put("description", "An access token or an API token.");
        document.set("paths", paths);
        return document.set("components", used);
    }

    private void add(Route route, List<Route> earlier) {
        Action action = route.documentation().forEachTable();
        if (action == null) {
            String subject = subject(route.path());
            tags.putIfAbsent(subject, "Built-in routes.");
            put(route, route.path(), subject, null);
            return;
        }
        for (VisibleTable table : visible.served()) {
            String path = PathTemplates.forTable(route.path(), table.name());
            boolean shadowed = earlier.stream()
                    .anyMatch(
                            other -> other.method().equals(route.method()) && PathTemplates.covers(other.path(), path));
            if (table.allows(action) && !shadowed) {
                tags.put(
                        table.name(),
                        requireNonNullElse(table.table().definition().description(), "A table."));
                put(route, path, table.name(), table.identifier());
            }
        }
    }

    private void put(Route route, String path, String tag, @Nullable String table) {
        String template = templates.of(path);
        String method = route.method().name().toLowerCase(Locale.ROOT);
        ObjectNode operation =
                Json.object().put("summary", route.summary()).put("operationId", operationId(method, path));
        operation.putArray("tags").add(tag);
        operation.set("security", security(route.audience()));
        putIfGiven(operation, "description", route.documentation().description());
        addParameters(operation, route, template);
        addBodies(operation, route, table);
        paths.withObjectProperty(template).putIfAbsent(method, operation);
    }

    private void addParameters(ObjectNode operation, Route route, String template) {
        route.documentation()
                .parameters()
                .forEach(declared -> operation.withArrayProperty("parameters").add(parameter(declared)));
        for (String name : PathTemplates.parameters(template)) {
            ObjectNode parameter = operation
                    .withArrayProperty("parameters")
                    .addObject()
                    .put("name", name)
                    .put("in", "path")
                    .put("required", true);
            parameter.set("schema", ColumnSchemas.type("string"));
            if (name.equals("id") && route.path().contains(":table")) {
                parameter.put(
                        "description",
                        "The key. The parts of a composite one are joined by commas. Where a part holds a comma, or the key is `.` or `..`, give a JSON array: `[\"Doe, J\",\"x\"]`.");
            }
        }
        if (!database.equals(Database.DEFAULT) && route.audience() != Audience.PUBLIC) {
            operation
                    .withArrayProperty("parameters")
                    .addObject()
                    .put("name", "x-dbname")
                    .put("in", "header")
                    .put("required", true)
                    .set("schema", ColumnSchemas.type("string").put("default", database));
        }
    }

    /** Of a route that documents nothing, all that is known is that it speaks JSON. */
    private void addBodies(ObjectNode operation, Route route, @Nullable String table) {
        RouteDocumentation documentation = route.documentation();
        Payload request = documentation.request();
        if (request != null) {
            operation.set("requestBody", payload(request, table).put("required", request.required()));
        } else if (documentation.isEmpty()
                && Set.of(HttpMethod.POST, HttpMethod.PUT, HttpMethod.PATCH).contains(route.method())) {
            operation.set(
                    "requestBody",
                    components.share(
                            "requestBodies", "AnyObject", payload(Payload.json(Shape.ANY_OBJECT, null), null)));
        }
        ObjectNode responses = operation.putObject("responses");
        documentation.replies().forEach((status, reply) -> responses.set(status, payload(reply, table)));
        if (responses.isEmpty()) {
            responses.set("2XX", components.share("responses", "Done", payload(Payload.none("Done."), null)));
        }
        responses.putIfAbsent("4XX", components.share("responses", "Refused", payload(REFUSED, null)));
        responses.putIfAbsent("503", components.share("responses", "Unavailable", payload(UNAVAILABLE, null)));
    }

    private ObjectNode parameter(Parameter declared) {
        ObjectNode parameter =
                Json.object().put("name", declared.name()).put("in", declared.isHeader() ? "header" : "query");
        putIfGiven(parameter, "description", declared.description());
        parameter.set("schema", Json.tree(new TreeMap<>(declared.schema())));
        return declared.sharedName() == null
                ? parameter
                : components.share("parameters", declared.sharedName(), parameter);
    }

    private ObjectNode payload(Payload declared, @Nullable String table) {
        ObjectNode payload = Json.object();
        putIfGiven(payload, "description", declared.description());
        for (String mediaType : declared.mediaTypes()) {
            payload.withObjectProperty("content")
                    .putObject(mediaType)
                    .set(
                            "schema",
                            declared.shape() == null
                                    ? ColumnSchemas.type("string").put("format", "binary")
                                    : components.schema(declared.shape(), table));
        }
        return payload;
    }

    private static void putIfGiven(ObjectNode object, String key, @Nullable String text) {
        if (text != null) {
            object.put(key, text);
        }
    }

    private String operationId(String method, String path) {
        String base =
                method + path.replaceFirst("^/api/", "/").replace("/:", "/by/").replaceAll("\\W", "_");
        String id = base;
        for (int attempt = 2; !operationIds.add(id); attempt++) {
            id = base + "_" + attempt;
        }
        return id;
    }

    /** An empty requirement makes the token optional. */
    private static JsonNode security(Audience audience) {
        Map<String, List<String>> token = Map.of("token", List.of());
        return Json.tree(
                switch (audience) {
                    case PUBLIC, REPLICAS -> List.of();
                    case BY_RULES -> List.of(token, Map.of());
                    case SIGNED_IN, ADMINS -> List.of(token);
                });
    }

    /** The first word of the path, after {@code /api}, with a slash that sets it apart from the tables' tags. */
    private static String subject(String path) {
        return path.replaceFirst("^(?:/api)?(/[A-Za-z0-9_]*).*", "$1");
    }
}
