package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.schema.Metric;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The ways in which graph indexes are known to go wrong. */
class GraphFaultsTest {
    private static final TestServer SERVER = TestServer.shared();
    private static final String GRAPH = "'dimensions':8,'metric':'l2','index':'hnsw'";

    @Test
    void deletedRowsDoNotUseUpTheCandidates() {
        List<float[]> base = Neighbours.random(Metric.L2, 500, 8, 1);
        SearchedTable table = loaded(GRAPH, base);
        List<Integer> nearest = Neighbours.of(Metric.L2, base.getFirst(), base, _ -> true, 10);
        table.delete(nearest.stream().mapToInt(id -> id));
        assertThat(SearchedTable.ids(table.search(Map.of("vector", base.getFirst(), "ef", 10))))
                .hasSize(10)
                .doesNotContainAnyElementsOf(nearest);
    }

    @Test
    void equalDistancesComeInTheOrderOfTheirKeysAcrossShards() {
        SearchedTable table = loaded("'dimensions':2,'shards':3", Collections.nCopies(25, new float[] {1, 2}));
        for (int limit : List.of(10, 20, 30)) {
            assertThat(SearchedTable.ids(table.search(Map.of("vector", List.of(2, 1), "limit", limit))))
                    .isEqualTo(IntStream.rangeClosed(1, Math.min(limit, 25))
                            .boxed()
                            .toList());
        }
        assertThat(table.status().at("/indexes/0/shards").findValues("size"))
                .hasSize(3)
                .allMatch(size -> size.asInt() > 0);
    }

    @Test
    void everySearchDuringChurnSeesTheWriteBeforeIt() {
        List<float[]> base = new ArrayList<>(Neighbours.random(Metric.L2, 60, 8, 1));
        SearchedTable table = loaded(GRAPH + ",'shards':2", base);
        Set<Integer> gone = new HashSet<>();
        Random random = new Random(3);
        for (float[] vector : Neighbours.random(Metric.L2, 40, 8, 2)) {
            int id = 1 + random.nextInt(6);
            float[] old = base.get(id - 1);
            if (!gone.remove(id) && random.nextBoolean()) {
                table.delete(IntStream.of(id));
                gone.add(id);
            } else {
                table.admin()
                        .put(table.path("/records"), Map.of("id", id, "v", vector))
                        .ok();
                base.set(id - 1, vector);
            }
            for (float[] query : List.of(vector, old)) {
                assertThat(SearchedTable.ids(table.search(Map.of("vector", query, "limit", 3))))
                        .isEqualTo(Neighbours.of(Metric.L2, query, base, row -> !gone.contains(row), 3));
            }
        }
    }

    @Test
    void manyCallersSearchWhileTheIndexGrowsAndIsRebuilt() {
        List<float[]> base = Neighbours.random(Metric.L2, 2_000, 8, 1);
        SearchedTable table = loaded(GRAPH, base.subList(0, 100));
        try (ExecutorService callers = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Void>> searches = IntStream.range(0, 48)
                    .mapToObj(row -> CompletableFuture.runAsync(
                            () -> IntStream.range(0, 10)
                                    .forEach(_ -> assertThat(
                                                    SearchedTable.ids(table.search(Map.of("vector", base.get(row)))))
                                            .hasSize(10)
                                            .startsWith(row + 1)),
                            callers))
                    .toList();
            table.admin().post(table.path("/index/rebuild"), "").ok();
            table.load(Neighbours.records(base));
            table.admin().post(table.path("/index/rebuild"), "").ok();
            searches.forEach(CompletableFuture::join);
        }
        assertThat(table.awaitReady().path("size").asInt()).isEqualTo(2_000);
        assertThat(table.admin()
                        .post(table.path("/index/recall"), "")
                        .ok()
                        .path("recall")
                        .asDouble())
                .isGreaterThan(0.95);
    }

    @Test
    void aRowDeletedBehindPlinthsBackLeavesNoGap() {
        List<float[]> base = Neighbours.random(Metric.L2, 20, 8, 1);
        String name = Scratch.name("behind");
        SearchedTable table = SearchedTable.create(
                SERVER.admin(), name, "'columns':[{'name':'tag','type':'int'},{'name':'v','type':'vector'}]");
        table.load(Neighbours.records(base));
        table.awaitReady();
        SERVER.stored().delete(name, 1L);
        assertThat(SearchedTable.ids(table.search(Map.of("vector", base.getFirst()))))
                .hasSize(10)
                .doesNotContain(1);
    }

    @Test
    void aCompositeKeyMayHoldCommas() {
        SearchedTable table = SearchedTable.create(SERVER, """
                'columns':[{'name':'a','type':'varchar','isPrimary':true},{'name':'b','type':'varchar','isPrimary':true},
                  {'name':'v','type':'vector'}],'search':{'fields':['a']}""");
        table.load(List.of(
                Map.of("a", "x,y", "b", "z", "v", List.of(1, 0)), Map.of("a", "x", "b", "y,z", "v", List.of(0, 1))));
        table.admin().post(table.path("/index/rebuild"), "").ok();
        table.awaitReady();
        assertThat(table.search(Map.of("vector", List.of(0, 1), "query", "x")).findValuesAsText("b"))
                .containsExactly("y,z", "z");
    }

    private static SearchedTable loaded(String options, List<float[]> base) {
        SearchedTable table = SearchedTable.ofVectors(SERVER, options);
        table.load(Neighbours.records(base));
        table.awaitReady();
        return table;
    }
}
