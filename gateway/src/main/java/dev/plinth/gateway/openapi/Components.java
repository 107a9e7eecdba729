package dev.plinth.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Collects the components that a document refers to, and no others, so that none tells of a route left out. */
final class Components {
    private static final String PREFIX = "#/components/";

    private Components() {}

    static ObjectNode reference(String section, String name) {
        return Json.object().put("$ref", PREFIX + section + "/" + name);
    }

    static ObjectNode usedBy(JsonNode paths, Descriptions descriptions, TableSchemas tables) {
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
                    JsonNode component =
                            tables.named(parts[1]).orElseGet(() -> descriptions.component(parts[0], parts[1]));
                    section.set(parts[1], component);
                    unsearched.add(component);
                }
            }
        }
        return components;
    }
}
