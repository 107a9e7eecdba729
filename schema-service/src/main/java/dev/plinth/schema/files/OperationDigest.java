package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Digests;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What tells one operation of a migration file from another, however the file is laid out around it. */
final class OperationDigest {
    private OperationDigest() {}

    static String digest(String verb, String table, JsonNode content) {
        return Digests.sha256(Json.bytes(List.of(verb, table, canonical(content))));
    }

    /** With keys in order, and numbers in one form. */
    private static JsonNode canonical(JsonNode json) {
        if (json.isObject()) {
            Map<String, JsonNode> sorted = new TreeMap<>();
            json.forEachEntry((key, value) -> sorted.put(key, canonical(value)));
            return Json.object().setAll(sorted);
        }
        if (json.isArray()) {
            return Json.array()
                    .addAll(json.valueStream().map(OperationDigest::canonical).toList());
        }
        return json.isNumber() ? DecimalNode.valueOf(json.decimalValue().stripTrailingZeros()) : json;
    }
}
