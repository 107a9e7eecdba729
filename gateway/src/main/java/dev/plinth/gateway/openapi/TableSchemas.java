package dev.plinth.gateway.openapi;

import static dev.plinth.gateway.openapi.ColumnSchemas.arrayOf;
import static dev.plinth.gateway.openapi.ColumnSchemas.type;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.gateway.visibility.VisibleSchema;
import dev.plinth.gateway.visibility.VisibleTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The JSON Schemas of tables, named {@code <table>.<form>}. No field of an answer is required: any may be left out. */
final class TableSchemas {
    private final Catalog catalog;
    private final VisibleSchema visible;
    private final Map<String, VisibleTable> byIdentifier = new HashMap<>();

    TableSchemas(Catalog catalog, VisibleSchema visible) {
        this.catalog = catalog;
        this.visible = visible;
        visible.tables().values().forEach(table -> byIdentifier.put(table.identifier(), table));
    }

    /** Empty for a name that is not a table's. */
    Optional<JsonNode> named(String name) {
        int dot = name.indexOf('.');
        if (dot < 0) {
            return Optional.empty();
        }
        VisibleTable table = requireNonNull(byIdentifier.get(name.substring(0, dot)));
        return Optional.of(
                switch (name.substring(dot + 1)) {
                    case "record" -> record(table);
                    case "nested" -> nested(table);
                    case "create" -> create(table);
                    case "update" -> input(table, column -> column.updatable() && !column.primary());
                    case "upsert" -> input(table, _ -> true);
                    default -> throw new IllegalArgumentException("No schema " + name);
                });
    }

    private ObjectNode record(VisibleTable table) {
        ObjectNode schema = columns(table, table.readable());
        ObjectNode properties = schema.withObjectProperty("properties");
        table.shown().forEach(link -> properties.set(link.name(), ids(link)));
        if (!table.expandable().isEmpty()) {
            ObjectNode expand = type("object").put("description", "The relations that `expand` names.");
            table.expandable()
                    .forEach(link -> expand.withObjectProperty("properties").set(link.name(), related(link, "record")));
            properties.set("expand", expand);
        }
        return schema;
    }

    private ObjectNode nested(VisibleTable table) {
        ObjectNode schema = columns(table, table.readable());
        ObjectNode properties = schema.withObjectProperty("properties");
        table.shown().forEach(link -> properties.set(link.name(), oneOrMany(link, type("object"))));
        table.expandable().forEach(link -> properties.set(link.name(), related(link, "nested")));
        return schema;
    }

    private ObjectNode create(VisibleTable table) {
        ObjectNode schema = input(table, _ -> true);
        table.writable().stream()
                .filter(column -> (!column.nullable() || column.primary())
                        && column.defaultValue() == null
                        && column.origin() == Column.Origin.GIVEN)
                .map(column -> table.table().referenceOn(column).map(Link::name).orElse(column.name()))
                .forEach(name -> schema.withArrayProperty("required").add(name));
        return schema;
    }

    private ObjectNode input(VisibleTable table, Predicate<Column> wanted) {
        ObjectNode schema =
                columns(table, table.writable().stream().filter(wanted).toList());
        for (Link link : table.linkable()) {
            ObjectNode one = Json.object();
            one.putArray("anyOf").add(key(link)).add(type("object"));
            schema.withObjectProperty("properties")
                    .set(
                            link.name(),
                            oneOrMany(link, one).put("description", "By id, as `{id}`, or as an object to create."));
        }
        return schema;
    }

    /** A foreign key column goes by the name of its relation, unless it is part of the key. */
    private static ObjectNode columns(VisibleTable table, List<Column> columns) {
        ObjectNode schema = type("object");
        String description = table.table().definition().description();
        if (description != null) {
            schema.put("description", description);
        }
        ObjectNode properties = schema.putObject("properties");
        columns.stream()
                .filter(column ->
                        column.primary() || table.table().referenceOn(column).isEmpty())
                .forEach(column -> properties.set(column.name(), ColumnSchemas.of(column)));
        return schema;
    }

    private JsonNode ids(Link link) {
        return link instanceof Link.Reference reference
                ? ColumnSchemas.of(reference.join().from()).retain("type", "format")
                : arrayOf(key(link));
    }

    /** The type alone, since the target may be closed to the caller. */
    private JsonNode key(Link link) {
        return ColumnSchemas.of(catalog.target(link).key().getFirst()).retain("type", "format");
    }

    private JsonNode related(Link link, String form) {
        return oneOrMany(
                link, Components.reference("schemas", visible.target(link).identifier() + "." + form));
    }

    private static ObjectNode oneOrMany(Link link, ObjectNode one) {
        return link.toMany()
                ? arrayOf(one)
                : Json.object().set("anyOf", Json.array().add(one).add(type("null")));
    }
}
