package dev.plinth.gateway.openapi;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Database;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.visibility.VisibleSchema;
import dev.plinth.gateway.visibility.VisibleTable;
import io.vertx.core.http.HttpMethod;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Writes the document for one caller: every mounted route that is for them, and the tables that are open to them. */
final class OpenApiDocument {
    private final Descriptions descriptions;
    private final Access access;
    private final String database;
    private final VisibleSchema visible;
    private final PathTemplates templates = new PathTemplates();
    private final ObjectNode paths = Json.object();
    private final Map<String, String> tags = new LinkedHashMap<>();
    private final Set<String> operationIds = new HashSet<>();

    OpenApiDocument(Descriptions descriptions, Access access, String database) {
        this.descriptions = descriptions;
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
        ObjectNode document = descriptions.component("document", "head").deepCopy();
        tags.forEach((name, description) ->
                document.withArrayProperty("tags").addObject().put("name", name).put("description", description));
        ObjectNode components = Components.usedBy(paths, descriptions, new TableSchemas(access.catalog(), visible));
        components.putObject("securitySchemes").set("token", descriptions.component("securitySchemes", "token"));
        document.set("paths", paths);
        return document.set("components", components);
    }

    private void add(Route route, List<Route> earlier) {
        ObjectNode operation = descriptions.operation(route);
        JsonNode action = operation.remove(Descriptions.FOR_EACH_TABLE);
        if (action == null) {
            String subject = subject(route.path());
            tags.putIfAbsent(subject, "Built-in routes.");
            put(route, route.path(), subject, operation);
            return;
        }
        for (VisibleTable table : visible.served()) {
            String path = PathTemplates.forTable(route.path(), table.name());
            boolean shadowed = earlier.stream()
                    .anyMatch(
                            other -> other.method().equals(route.method()) && PathTemplates.covers(other.path(), path));
            if (table.allows(Action.valueOf(action.asText())) && !shadowed) {
                tags.put(
                        table.name(),
                        requireNonNullElse(table.table().definition().description(), "A table."));
                String own = operation.toString().replace(Descriptions.TABLE, table.identifier());
                put(route, path, table.name(), (ObjectNode) Json.read(own));
            }
        }
    }

    private void put(Route route, String path, String tag, ObjectNode described) {
        String template = templates.of(path);
        String method = route.method().name().toLowerCase(Locale.ROOT);
        ObjectNode operation =
                Json.object().put("summary", route.summary()).put("operationId", operationId(method, path));
        operation.putArray("tags").add(tag);
        operation.set("security", security(route.audience()));
        operation.setAll(described);
        addParameters(operation, route, template);
        addBodies(operation, route, described.isEmpty());
        paths.withObjectProperty(template).putIfAbsent(method, operation);
    }

    private void addParameters(ObjectNode operation, Route route, String template) {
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

    /** Of a route that nobody described, all that is known is that it speaks JSON. */
    private static void addBodies(ObjectNode operation, Route route, boolean undescribed) {
        if (undescribed
                && Set.of(HttpMethod.POST, HttpMethod.PUT, HttpMethod.PATCH).contains(route.method())) {
            operation.set("requestBody", Components.reference("requestBodies", "AnyObject"));
        }
        ObjectNode responses = operation.withObjectProperty("responses");
        if (responses.isEmpty()) {
            responses.set("2XX", Components.reference("responses", "Done"));
        }
        responses.putIfAbsent("4XX", Components.reference("responses", "Refused"));
        responses.putIfAbsent("503", Components.reference("responses", "Unavailable"));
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
