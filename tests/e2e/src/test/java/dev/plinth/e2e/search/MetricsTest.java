package dev.plinth.e2e.search;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Percentage.withPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class MetricsTest {
    private static final Client ADMIN = TestServer.shared().adminInNewDatabase();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cosine     | [3,4]            | [4,3]           | 0.04
            l2         | [1,2]            | [4,6]           | 5
            l2sq       | [1,2]            | [4,6]           | 25
            ip         | [1,2]            | [4,6]           | -15
            l1         | [1,2]            | [4,-6]          | 11
            hamming    | [1,0,1,1]        | [0,0,1,0]       | 2
            jaccard    | [1,0,1,1]        | [1,1,1,0]       | 0.5
            divergence | [1,0]            | [0,1]           | 0.693147
            haversine  | [0,179.5]        | [0,-179.5]      | 111.195
            """)
    void distancesAreAsDefined(String metric, String stored, String query, double distance) {
        SearchedTable table = SearchedTable.create(
                ADMIN, metric, "'columns':[{'name':'v','type':'vector','options':{'metric':'" + metric + "'}}]");
        table.load(List.of(Map.of("id", 1, "v", Json.read(stored))));
        assertThat(table.search(Map.of("vector", Json.read(query)))
                        .at("/results/0/distance")
                        .asDouble())
                .isCloseTo(distance, withPercentage(0.001));
    }

    @ParameterizedTest
    @EnumSource
    void theGraphFindsTheNearestInEveryQuantization(Metric metric) {
        int dimensions = metric == Metric.HAVERSINE ? 2 : 21;
        String columns = metric.quantizations().stream()
                .map(kind ->
                        "{'name':'%1$s','type':'vector','options':{'metric':'%2$s','quantization':'%1$s','index':'hnsw'}}"
                                .formatted(kind.apiName(), metric.apiName()))
                .collect(joining(","));
        SearchedTable table = SearchedTable.create(ADMIN, "graph_" + metric.apiName(), "'columns':[" + columns + "]");
        List<float[]> base = Neighbours.random(metric, 600, dimensions, 1);
        table.load(IntStream.range(0, base.size())
                .mapToObj(row -> {
                    Map<String, Object> record = new HashMap<>(Map.of("id", row + 1));
                    metric.quantizations().forEach(kind -> record.put(kind.apiName(), base.get(row)));
                    return record;
                })
                .toList());
        table.awaitReady();
        List<float[]> queries = Neighbours.random(metric, 100, dimensions, 2);
        for (Quantization kind : metric.quantizations()) {
            assertThat(SearchedTable.ids(table.search(
                            Map.of("column", kind.apiName(), "vector", queries.getFirst(), "exact", true))))
                    .isEqualTo(Neighbours.of(metric, queries.getFirst(), base, _ -> true, 10));
            JsonNode trial = ADMIN.post(
                            table.path("/index/recall"), Map.of("column", kind.apiName(), "vectors", queries))
                    .ok();
            assertThat(trial.path("recall").asDouble()).as("%s", kind).isGreaterThanOrEqualTo(0.97);
        }
    }
}
