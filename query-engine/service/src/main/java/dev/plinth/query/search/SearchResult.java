package dev.plinth.query.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.json.Json;
import dev.plinth.ranking.ScoredRow;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One found record, ready to be written.
 *
 * @param record a JSON object in UTF-8
 * @param highlights by field; null unless they were asked for
 */
record SearchResult(
        String table,
        ScoredRow scored,
        byte[] record,
        @Nullable Map<String, String> highlights) {
    /** @param acrossTables whether each result names its table, and has a score that compares with other tables' */
    static void write(List<SearchResult> results, boolean acrossTables, JsonGenerator out) throws IOException {
        out.writeStartObject();
        out.writeArrayFieldStart("results");
        for (SearchResult result : results) {
            result.write(acrossTables, out);
        }
        out.writeEndArray();
        out.writeNumberField("count", results.size());
        out.writeEndObject();
    }

    private void write(boolean acrossTables, JsonGenerator out) throws IOException {
        out.writeStartObject();
        if (acrossTables) {
            out.writeStringField("collection", table);
        }
        out.writeFieldName("record");
        Json.writeRendered(record, out);
        Float distance = scored.distance();
        if (distance == null) {
            out.writeNullField("distance");
        } else {
            out.writeNumberField("distance", distance);
        }
        out.writeNumberField("score", (float) (acrossTables ? scored.share() : scored.score()));
        if (highlights != null) {
            out.writeObjectField("highlights", highlights);
        }
        out.writeEndObject();
    }
}
