package dev.plinth.e2e.search;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.schema.Metric;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PartitionedIndexTest {
    private static final List<float[]> BASE = Blobs.of(3_000, 1, 0);
    private static final List<float[]> UNSEEN = Blobs.of(300, 2, 0);

    @Test
    void everyFormReachesItsTargetOnUnseenQueriesWithoutProbingEverything() {
        Map<String, String> forms = Map.of(
                "bytes", "'metric':'cosine'",
                "flat", "'metric':'l2','quantization':'f32'",
                "bits", "'metric':'l2sq','quantization':'b1','epsilon':3",
                "product", "'metric':'ip'",
                "tree", "'metric':'l2','levels':2,'lists':200",
                "reduced", "'metric':'l2','pca':14");
        SearchedTable table = SearchedTable.create(
                TestServer.shared(),
                forms.entrySet().stream()
                        .map(form -> "{'name':'%s','type':'vector','options':{'index':'ivf',%s}}"
                                .formatted(form.getKey(), form.getValue()))
                        .collect(joining(",", "'columns':[", "]")));
        table.admin()
                .post(
                        table.path("/import"),
                        BASE.stream()
                                .map(vector ->
                                        forms.keySet().stream().collect(Collectors.toMap(name -> name, _ -> vector)))
                                .toList())
                .ok();

        for (JsonNode index : table.awaitReady().path("indexes")) {
            String column = index.path("column").asText();
            JsonNode details = index.at("/shards/0/vectors");
            assertThat(index.path("method").asText()).isEqualTo("ivf");
            assertThat(details.path("effort").asInt())
                    .as(column)
                    .isBetween(1, details.path("lists").asInt() / 2);
            assertThat(details.at("/curve/points").findValues("recall").stream().map(JsonNode::asDouble))
                    .hasSizeGreaterThan(2)
                    .isSorted();
            for (double target : List.of(0.9, 0.99)) {
                assertThat(recall(table, Map.of("column", column, "targetRecall", target)))
                        .as(column)
                        .isGreaterThanOrEqualTo(target - 0.01);
            }
            assertThat(recall(table, Map.of("column", column, "probes", 1)))
                    .as(column)
                    .isLessThan(0.8);
        }
    }

    @Test
    void probingWidensUnderAFilterAndSkipsDeletedRows() {
        SearchedTable table = loaded(TestServer.shared());
        float[] query = UNSEEN.getFirst();
        List<Integer> all = Neighbours.of(Metric.L2, query, BASE, _ -> true, BASE.size());
        List<Integer> farthest = all.subList(all.size() - 12, all.size());

        assertThat(SearchedTable.ids(table.search(Map.of(
                        "vector",
                        query,
                        "probes",
                        1,
                        "exact",
                        false,
                        "filter",
                        Map.of("id", Map.of("_in", farthest))))))
                .hasSize(10)
                .isSubsetOf(farthest);
        for (int kept : List.of(50, 5, 1)) {
            List<List<Integer>> truth = UNSEEN.stream()
                    .limit(40)
                    .map(each -> Neighbours.of(Metric.L2, each, BASE, id -> id % 100 < kept, 10))
                    .toList();
            assertThat(SearchedTable.recall(
                            table.search(Map.of(
                                    "vectors", UNSEEN.subList(0, 40), "exact", false, "filter", "tag < " + kept)),
                            truth))
                    .isGreaterThanOrEqualTo(0.93);
        }
        table.delete(all.stream().limit(200).mapToInt(id -> id));
        assertThat(SearchedTable.ids(table.search(Map.of("vector", query, "probes", 1))))
                .hasSize(10)
                .doesNotContainAnyElementsOf(all.subList(0, 200));
    }

    @Test
    void itRetrainsAfterDriftAndTunesItselfToRealQueries() {
        try (TestServer server = TestServer.create()
                .with("SEARCH_SAMPLE_ONE_IN", "1")
                .with("SEARCH_SNAPSHOT_INTERVAL", "100ms")
                .start()) {
            SearchedTable table = loaded(server);
            JsonNode before = table.status().at("/indexes/0/shards/0/vectors");
            assertThat(before.at("/curve/real").asBoolean()).isFalse();

            List<float[]> moved = Blobs.of(1_000, 3, 40);
            table.admin()
                    .post(
                            table.path("/import"),
                            moved.stream().map(vector -> Map.of("v", vector)).toList())
                    .ok();
            assertThat(SearchedTable.ids(table.search(Map.of("vector", moved.getLast()))))
                    .startsWith(4_000);
            assertThat(table.awaitReady().findPath("lists").asInt())
                    .isGreaterThan(before.path("lists").asInt());

            // These lie between the two populations, where no stored vector does.
            table.search(Map.of("vectors", Blobs.of(300, 4, 12), "fields", "id"));
            Eventually.passes(() ->
                    assertThat(table.awaitReady().findPath("real").asBoolean()).isTrue());
            assertThat(recall(table, Map.of("vectors", Blobs.of(300, 5, 12)))).isGreaterThanOrEqualTo(0.94);

            // The vectors of another model, which the queries so far do not fit.
            table.load(IntStream.range(0, 4_000)
                    .mapToObj(row -> Map.of("id", row + 1, "v", Arrays.copyOf(BASE.get(row % BASE.size()), 8)))
                    .toList());
            Eventually.passes(
                    () -> assertThat(table.awaitReady().path("size").asInt()).isEqualTo(4_000));
            assertThat(table.status().findPath("real").asBoolean(true)).isFalse();
        }
    }

    @Test
    void vectorsAreServedFromAMappedSnapshot() throws IOException {
        try (TestServer server =
                TestServer.create().with("SEARCH_MEMORY_MAP", "true").start()) {
            SearchedTable table = loaded(server);
            long bytes = (long) BASE.size() * Blobs.DIMENSIONS * Float.BYTES;
            Eventually.passes(() ->
                    assertThat(table.status().findPath("mappedBytes").asLong()).isEqualTo(bytes));
            table.load(List.of(Map.of("id", 9_000, "v", UNSEEN.getFirst())));
            assertFindsOldAndNew(table, "database");

            server.with("SEARCH_MEMORY_LIMIT", bytes / 1_024 + "KB").restart();
            assertFindsOldAndNew(table, "snapshot");
            JsonNode warmed =
                    table.admin().post(table.path("/index/prewarm"), Map.of()).ok();
            assertThat(warmed.findPath("mappedBytes").asLong())
                    .isEqualTo(warmed.findPath("vectorBytes").asLong());

            server.with("SEARCH_MEMORY_LIMIT", "")
                    .with("SEARCH_MEMORY_MAP", "false")
                    .restart();
            assertFindsOldAndNew(table, "snapshot");
            assertThat(table.status().findPath("mappedBytes").asLong()).isZero();

            server.close();
            try (Stream<Path> files = Files.list(server.dataDirectory().resolve("search"))) {
                Path snapshot = files.findFirst().orElseThrow();
                byte[] damaged = Files.readAllBytes(snapshot);
                damaged[(int) bytes / 2] ^= 1;
                Files.write(snapshot, damaged);
            }
            server.with("SEARCH_MEMORY_MAP", "true").start();
            assertFindsOldAndNew(table, "database");
        }
    }

    @Test
    void anIndexBuiltElsewhereIsInstalledAndCatchesUp() throws IOException {
        TestServer server = TestServer.shared();
        String name = Scratch.name("elsewhere");
        SearchedTable table = SearchedTable.create(
                server.admin(),
                name,
                "'columns':[{'name':'tag','type':'int'},{'name':'v','type':'vector','options':{'index':'ivf','metric':'l2'}}]");
        table.load(Neighbours.records(BASE));
        Path file = Scratch.folder().resolve("built.index");

        server.cli()
                .run("index", "build", name, "-o", file, "--centroids", fvecs(BASE.subList(0, 41)))
                .expectSuccess();
        table.load(List.of(Map.of("id", 9_000, "v", UNSEEN.getFirst())));
        table.delete(IntStream.of(6));
        server.cli().run("index", "import", name, file).expectSuccess();

        assertFindsOldAndNew(table, "import");
        assertThat(table.status().findPath("lists").asInt()).isEqualTo(41);
        assertThat(SearchedTable.ids(table.search(Map.of("vector", BASE.get(5)))))
                .doesNotContain(6);

        byte[] whole = Files.readAllBytes(file);
        table.admin()
                .post(table.path("/index/file"), Arrays.copyOf(whole, whole.length / 2))
                .expectError(400, "INVALID_FILE");
        table.admin().post(table.path("/index/file"), "id,v").expectError(400, "INVALID_FILE");
        SearchedTable other = SearchedTable.ofVectors(server, "'index':'ivf','metric':'l2'");
        other.admin().post(other.path("/index/file"), whole).expectError(400, "INVALID_FILE", "another table");
        server.newUser().client().get(table.path("/index/file")).expect(403);
        server.cli()
                .run("index", "build", name, "-o", file, "--centroids", fvecs(List.of(new float[] {1, 2})))
                .expectFailure("centroids", "dimensions");
        assertThat(file).hasBinaryContent(whole);
        assertFindsOldAndNew(table, "import");
    }

    private static SearchedTable loaded(TestServer server) {
        SearchedTable table = SearchedTable.ofVectors(server, "'index':'ivf','metric':'l2'");
        table.load(Neighbours.records(BASE));
        table.awaitReady();
        return table;
    }

    private static double recall(SearchedTable table, Map<String, Object> options) {
        Map<String, Object> body = new HashMap<>(Map.of("vectors", UNSEEN));
        body.putAll(options);
        return table.admin()
                .post(table.path("/index/recall"), body)
                .ok()
                .path("recall")
                .asDouble();
    }

    private static void assertFindsOldAndNew(SearchedTable table, String origin) {
        assertThat(table.awaitReady().findPath("origin").asText()).isEqualTo(origin);
        assertThat(SearchedTable.ids(table.search(Map.of("vector", BASE.get(4), "exact", false))))
                .startsWith(5);
        assertThat(SearchedTable.ids(table.search(Map.of("vector", UNSEEN.getFirst(), "exact", false))))
                .startsWith(9_000);
    }

    private static Path fvecs(List<float[]> vectors) throws IOException {
        int length = vectors.getFirst().length;
        ByteBuffer bytes =
                ByteBuffer.allocate(vectors.size() * (length + 1) * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        vectors.forEach(vector -> bytes.putInt(length).put(new Floats(vector).pack()));
        return Files.write(Scratch.folder().resolve("centres.fvecs"), bytes.array());
    }
}
