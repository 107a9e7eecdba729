package dev.plinth.e2e.search;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.TestServer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShardedKeywordsTest {
    private static final List<String> QUERIES =
            List.of("w0", "w3 w40", "w1 w1 w75", "\"w0 w1\" w9", "w90 absent", "lonely w2");

    /** Words of very different rarity, in fields of different lengths, some of them empty. */
    @Test
    void anyNumberOfShardsGivesTheScoresOfOne() {
        Random random = new Random(1);
        List<Map<String, Object>> rows = IntStream.rangeClosed(1, 300)
                .mapToObj(id -> Map.<String, Object>of(
                        "id", id, "title", id == 5 ? "lonely" : words(random, 4), "body", words(random, 40)))
                .toList();
        SearchedTable whole = table(1, rows);
        SearchedTable split = table(7, rows);

        assertThat(split.awaitReady().at("/indexes/0/shards").findValues("size"))
                .hasSize(7)
                .allMatch(size -> size.asInt() > 0);
        for (String query : QUERIES) {
            for (String filter : List.of("id > 0", "id < 20")) {
                Map<String, Object> search = Map.of("query", query, "limit", 300, "filter", filter);
                Map<Integer, Double> expected = scores(whole.search(search));
                Map<Integer, Double> found = scores(split.search(search));
                assertThat(List.copyOf(found.keySet())).as(query).isEqualTo(List.copyOf(expected.keySet()));
                found.forEach((id, score) -> assertThat(score).isCloseTo(expected.get(id), within(1e-5)));
            }
            assertThat(secondPage(split, query)).isEqualTo(secondPage(whole, query));
        }
        assertThat(secondPage(split, "w0")).hasSize(7);
    }

    private static List<String> secondPage(SearchedTable table, String query) {
        return table.admin()
                .get(table.path("/records"), "search", query, "page", 2, "perPage", 7)
                .ok()
                .findValuesAsText("id");
    }

    private static Map<Integer, Double> scores(JsonNode answer) {
        Map<Integer, Double> scores = new LinkedHashMap<>();
        answer.path("results")
                .forEach(hit -> scores.put(
                        hit.at("/record/id").asInt(), hit.path("score").asDouble()));
        return scores;
    }

    private static SearchedTable table(int shards, List<Map<String, Object>> rows) {
        SearchedTable table = SearchedTable.create(TestServer.shared(), """
                'columns':[{'name':'title','type':'text'},{'name':'body','type':'text'}],
                'search':{'fields':['title','body'],'shards':%d}""".formatted(shards));
        table.load(rows);
        return table;
    }

    private static String words(Random random, int most) {
        return IntStream.range(0, random.nextInt(most))
                .mapToObj(_ -> "w" + (int) (100 * Math.pow(random.nextDouble(), 4)))
                .collect(joining(" "));
    }
}
