package dev.plinth.query.compare;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.ranking.StableMatching;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The body of a join's answer. A record that has gone since it was paired leaves its partner unmatched. */
record JoinAnswer(Metric metric, Half left, Half right, List<StableMatching.Pair> pairs) implements Json.Content {
    /** @param records the JSON of the paired ones, by key */
    record Half(Table table, List<String> keys, Map<String, byte[]> records) {
        /** Blocks. */
        static Half read(ComparisonSide side, RecordPlan plan, VectorSet set, Stream<Integer> paired) {
            return new Half(
                    side.table(),
                    set.keys(),
                    side.records(plan, paired.map(set.keys()::get).toList()));
        }

        boolean has(int index) {
            return records.containsKey(keys.get(index));
        }

        void writeRecord(String name, int index, JsonGenerator out) throws IOException {
            out.writeFieldName(name);
            Json.writeRendered(requireNonNull(records.get(keys.get(index))), out);
        }

        List<JsonNode> idsBut(Stream<Integer> paired) {
            Set<String> taken = paired.map(keys::get).collect(Collectors.toSet());
            return keys.stream()
                    .filter(key -> !taken.contains(key))
                    .map(key -> RowKeys.id(table, key))
                    .toList();
        }
    }

    @Override
    public void writeTo(JsonGenerator out) throws IOException {
        List<StableMatching.Pair> whole = pairs.stream()
                .filter(pair -> left.has(pair.left()) && right.has(pair.right()))
                .toList();
        out.writeStartObject();
        out.writeStringField("metric", metric.apiName());
        out.writeArrayFieldStart("pairs");
        for (StableMatching.Pair pair : whole) {
            out.writeStartObject();
            left.writeRecord("left", pair.left(), out);
            right.writeRecord("right", pair.right(), out);
            out.writeNumberField("distance", pair.distance());
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeNumberField("count", whole.size());
        out.writeObjectFieldStart("unmatched");
        out.writeObjectField("left", left.idsBut(whole.stream().map(StableMatching.Pair::left)));
        out.writeObjectField("right", right.idsBut(whole.stream().map(StableMatching.Pair::right)));
        out.writeEndObject();
        out.writeEndObject();
    }
}
