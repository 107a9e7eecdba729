package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Metric;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Ten thousand image descriptors, whose true neighbours are known. Row n of the file has the id n + 1. */
class SiftTest {
    private Path folder;
    private List<float[]> base;
    private List<float[]> queries;
    private SearchedTable table;

    @Test
    void recallHoldsThroughChurnFiltersAndAKill() throws IOException {
        folder = DataSets.require("siftsmall");
        base = vectors("siftsmall_base.fvecs");
        queries = vectors("siftsmall_query.fvecs");
        try (TestServer server = TestServer.create().inOwnProcess().start()) {
            table = SearchedTable.ofVectors(server, "'dimensions':128,'metric':'l2','index':'hnsw'");
            table.admin()
                    .post(table.path("/import"), folder.resolve("siftsmall_base.fvecs"))
                    .ok();
            JsonNode status = table.awaitReady();
            assertThat(status.path("method").asText()).isEqualTo("hnsw");
            assertThat(status.path("size").asInt()).isEqualTo(10_000);
            assertThat(status.path("simd").asText()).isNotIn("", "none");

            List<List<Integer>> truth = publishedTruth();
            assertThat(recall(Map.of("exact", true), truth)).isEqualTo(1);
            assertThat(recall(Map.of("exact", false), truth)).isGreaterThanOrEqualTo(0.98);
            assertThat(recall(Map.of("ef", 10), truth))
                    .as("ef is for one query")
                    .isLessThan(recall(Map.of(), truth));
            JsonNode measured = table.admin()
                    .post(table.path("/index/recall"), Map.of("vectors", queries))
                    .ok();
            assertThat(measured.path("recall").asDouble()).isGreaterThanOrEqualTo(0.98);
            assertThat(measured.path("annMs").asDouble()).isPositive();

            table.delete(IntStream.range(0, 5_000).map(half -> 2 * half + 1));
            assertThat(recall(Map.of("exact", false), truthAmong(id -> id % 2 == 0)))
                    .isGreaterThanOrEqualTo(0.95);
            table.load(IntStream.rangeClosed(1, 10_000)
                    .mapToObj(id -> Map.of("id", id, "tag", id % 1_000, "v", base.get(id - 1)))
                    .toList());
            table.awaitReady();
            assertThat(recall(Map.of("exact", false), truth)).isGreaterThanOrEqualTo(0.95);

            server.process().kill();
            server.start();
            assertThat(recall(Map.of("exact", false), truth)).isGreaterThanOrEqualTo(0.95);
            assertThat(table.awaitReady().at("/indexes/0/shards/0/origin").asText())
                    .isEqualTo("snapshot");
            for (int kept : List.of(500, 50, 2)) {
                List<List<Integer>> filtered = truthAmong(id -> id % 1_000 < kept);
                assertThat(recall(Map.of("filter", "tag < " + kept), filtered)).isGreaterThanOrEqualTo(0.95);
                assertThat(recall(Map.of("filter", "tag < " + kept, "exact", false), filtered))
                        .isGreaterThanOrEqualTo(0.95);
            }
        }
    }

    private double recall(Map<String, Object> options, List<List<Integer>> truth) {
        Map<String, Object> body = new HashMap<>(options);
        body.putAll(Map.of("vectors", queries, "fields", "id"));
        return SearchedTable.recall(table.search(body), truth);
    }

    private List<List<Integer>> publishedTruth() throws IOException {
        return vectors("siftsmall_groundtruth.ivecs").stream()
                .map(bits -> IntStream.range(0, 10)
                        .mapToObj(rank -> Float.floatToRawIntBits(bits[rank]) + 1)
                        .toList())
                .toList();
    }

    private List<List<Integer>> truthAmong(Predicate<Integer> kept) {
        return queries.stream()
                .map(query -> Neighbours.of(Metric.L2, query, base, kept, 10))
                .toList();
    }

    private List<float[]> vectors(String name) throws IOException {
        ByteBuffer bytes =
                ByteBuffer.wrap(Files.readAllBytes(folder.resolve(name))).order(ByteOrder.LITTLE_ENDIAN);
        List<float[]> vectors = new ArrayList<>();
        while (bytes.hasRemaining()) {
            float[] vector = new float[bytes.getInt()];
            bytes.asFloatBuffer().get(vector);
            bytes.position(bytes.position() + vector.length * Float.BYTES);
            vectors.add(vector);
        }
        return vectors;
    }
}
