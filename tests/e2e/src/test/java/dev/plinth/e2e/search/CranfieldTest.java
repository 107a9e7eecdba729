package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** 1,400 abstracts and 225 questions, with people's judgements of which answer which. */
class CranfieldTest {
    private static final Logger log = LoggerFactory.getLogger(CranfieldTest.class);

    @Test
    void keywordsRankWellAndTheLocalModelImprovesThem() throws IOException {
        Path folder = DataSets.require("cranfield");
        SearchedTable table = SearchedTable.create(TestServer.shared(), """
                'columns':[{'name':'title','type':'text'},{'name':'text','type':'text'},
                  {'name':'meaning','type':'vector','options':{'embed':{'from':['title','text']}}}],
                'search':{'fields':['title','text']}""");
        table.admin()
                .post(table.path("/import"), folder.resolve("corpus.jsonl"))
                .ok();
        Map<String, Set<Integer>> relevant = new HashMap<>();
        Files.readAllLines(folder.resolve("qrels.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .forEach(cells ->
                        relevant.computeIfAbsent(cells[0], _ -> new HashSet<>()).add(Integer.parseInt(cells[1])));
        List<JsonNode> questions = Files.readAllLines(folder.resolve("queries.jsonl")).stream()
                .map(Json::read)
                .toList();

        double keywords = ndcg(questions, relevant, text -> table.search(Map.of("query", text, "fields", "id")));
        // Cheaper to ask than the status, which counts the rows that wait.
        for (int id : List.of(400, 800, 1_100, 1_400)) {
            Eventually.holds(
                    "the abstracts are embedded",
                    () -> table.admin()
                            .get(table.path("/records/" + id), "fields", "meaning")
                            .at("/meaning")
                            .isArray());
        }
        assertThat(table.awaitReady().path("size").asInt())
                .as("two abstracts have no text")
                .isEqualTo(1_398);
        double hybrid =
                ndcg(questions, relevant, text -> table.search(Map.of("query", text, "text", text, "fields", "id")));
        log.info("nDCG@10 on Cranfield: {} by keywords, {} hybrid", keywords, hybrid);
        assertThat(keywords).isGreaterThanOrEqualTo(0.38);
        assertThat(hybrid).isGreaterThanOrEqualTo(0.41);
    }

    private static double ndcg(
            List<JsonNode> questions, Map<String, Set<Integer>> relevant, Function<String, JsonNode> search) {
        return questions.stream()
                .mapToDouble(question -> {
                    Set<Integer> wanted = relevant.get(question.path("id").asText());
                    List<Integer> found =
                            SearchedTable.ids(search.apply(question.path("text").asText()));
                    return gain(IntStream.range(0, found.size()).filter(rank -> wanted.contains(found.get(rank))))
                            / gain(IntStream.range(0, Math.min(10, wanted.size())));
                })
                .average()
                .orElseThrow();
    }

    private static double gain(IntStream ranks) {
        return ranks.mapToDouble(rank -> 1 / Math.log(rank + 2)).sum();
    }
}
