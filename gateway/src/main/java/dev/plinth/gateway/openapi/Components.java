package dev.plinth.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.body.Shape;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a document that operations refer to by name. It holds only those that are used, so that none tells of a
 * route that was left out.
 */
final class Components {
    private static final String PREFIX = "#/components/";

    private final RecordSchemas records = new RecordSchemas();
    private final ObjectNode known = Json.object();

    static ObjectNode reference(String section, String name) {
        return Json.object().put("$ref", PREFIX + section + "/" + name);
    }

    /** @param table the identifier of the table that the operation is listed for, if it is */
    ObjectNode schema(Shape shape, @Nullable String table) {
        return records.of(shape, table);
    }

    /** Gives the reference to it. */
    ObjectNode share(String section, String name, JsonNode component) {
        known.withObjectProperty(section).putIfAbsent(name, component);
        return reference(section, name);
    }

    ObjectNode usedBy(JsonNode paths, TableSchemas tables) {
        known.set("schemas", records.definitions());
        ObjectNode components = Json.object();
        Deque<JsonNode> unsearched = new ArrayDeque<>(List.of(paths));
        while (!unsearched.isEmpty()) {
            JsonNode next = unsearched.remove();
            next.forEach(unsearched::add);
            // A column may be named $ref, but then its value is a schema.
            String target = next.path("$ref").textValue();
            if (target != null) {
                String[] parts = target.substring(PREFIX.length()).split("/", 2);
                ObjectNode section = components.withObjectProperty(parts[0]);
                if (!section.has(parts[1])) {
                    JsonNode component = tables.named(parts[1])
                            .orElseGet(() -> known.required(parts[0]).required(parts[1]));
                    section.set(parts[1], component);
                    unsearched.add(component);
                }
            }
        }
        return components;
    }
}
