package dev.plinth.langchain4j;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.RelevanceScore;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a segment and its embedding are a record. */
final class Segments {
    static final String FIELDS = "id,text,metadata,embedding";

    private Segments() {}

    static ObjectNode tableDefinition(String name, int dimensions) {
        ObjectNode table = ServerApi.JSON.createObjectNode().put("name", name);
        column(table, "id", "varchar").put("isPrimary", true);
        column(table, "text", "text");
        column(table, "metadata", "json");
        column(table, "embedding", "vector")
                .putObject("options")
                .put("dimensions", dimensions)
                .put("metric", "cosine");
        return table;
    }

    /** Every field is given, so that it replaces a record of the same id whole. */
    static ObjectNode record(String id, Embedding embedding, @Nullable TextSegment segment) {
        ObjectNode record =
                ServerApi.JSON.createObjectNode().put("id", id).put("text", segment == null ? null : segment.text());
        ObjectNode metadata = record.putObject("metadata");
        if (segment != null) {
            segment.metadata().toMap().forEach((key, value) -> metadata.set(key, json(key, value)));
        }
        return record.putPOJO("embedding", embedding.vector());
    }

    static EmbeddingMatch<TextSegment> match(JsonNode hit) {
        JsonNode record = hit.path("record");
        String text = record.path("text").asText("");
        return new EmbeddingMatch<>(
                score(hit),
                record.path("id").asText(),
                record.has("embedding")
                        ? Embedding.from(ServerApi.JSON.convertValue(record.get("embedding"), float[].class))
                        : null,
                text.isBlank() ? null : TextSegment.from(text, metadata(record)));
    }

    static double score(JsonNode hit) {
        double score =
                RelevanceScore.fromCosineSimilarity(1 - hit.path("distance").doubleValue());
        return Math.max(0, Math.min(1, score));
    }

    /** What other clients wrote, and metadata has no type for, comes as its JSON text. */
    static Metadata metadata(JsonNode record) {
        Metadata metadata = new Metadata();
        for (Map.Entry<String, JsonNode> entry : record.path("metadata").properties()) {
            String key = entry.getKey();
            JsonNode value = entry.getValue();
            if (key.isBlank() || value.isNull()) {
                continue;
            }
            if (value.isInt()) {
                metadata.put(key, value.intValue());
            } else if (value.isLong()) {
                metadata.put(key, value.longValue());
            } else if (value.isNumber()) {
                metadata.put(key, value.doubleValue());
            } else {
                metadata.put(key, value.isTextual() ? value.textValue() : value.toString());
            }
        }
        return metadata;
    }

    /** A metadata value, or a collection of them. */
    static JsonNode json(String key, Object value) {
        if ((value instanceof Double || value instanceof Float) && !Double.isFinite(((Number) value).doubleValue())) {
            throw new IllegalArgumentException(
                    "The metadata \"" + key + "\" is " + value + ", which JSON cannot hold.");
        }
        return ServerApi.JSON.getNodeFactory().pojoNode(value);
    }

    private static ObjectNode column(ObjectNode table, String name, String type) {
        return table.withArrayProperty("columns").addObject().put("name", name).put("type", type);
    }
}
