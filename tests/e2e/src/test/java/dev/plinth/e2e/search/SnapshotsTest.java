package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.schema.Metric;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnapshotsTest {
    private static final List<float[]> BASE = Neighbours.random(Metric.COSINE, 300, 8, 1);

    @Test
    void anIndexReturnsFromItsSnapshotOrElseFromTheDatabase() throws IOException {
        try (TestServer server = TestServer.create().start()) {
            SearchedTable table = SearchedTable.create(server, """
                    'columns':[{'name':'tag','type':'text'},{'name':'v','type':'vector','options':{'index':'hnsw'}}],
                    'search':{'fields':['tag']}""");
            table.load(Neighbours.records(BASE));
            table.load(List.of(Map.of("id", 7, "tag", "zanzibar")));
            table.awaitReady();

            server.restart();
            assertServes(table, "snapshot");
            float[] added = Neighbours.random(Metric.COSINE, 1, 8, 2).getFirst();
            table.load(List.of(Map.of("id", 1_000, "v", added)));
            table.awaitReady();
            assertThat(SearchedTable.ids(table.search(Map.of("vector", added))))
                    .as("a loaded graph has room")
                    .startsWith(1_000);

            server.close();
            assertThat(contents(server)).contains("zanzibar");
            damage(snapshots(server));
            server.with("SEARCH_SNAPSHOT_INTERVAL", "1ms").start();
            assertServes(table, "database");

            server.with("ENCRYPTION_KEY", "a key for the snapshots of this test")
                    .restart();
            assertServes(table, "database");
            server.restart();
            assertServes(table, "snapshot");
            assertThat(contents(server)).doesNotContain("zanzibar");

            server.with("ENCRYPTION_KEY", "the next key for the snapshots of this test")
                    .with("ENCRYPTION_KEY_PREVIOUS", "a key for the snapshots of this test")
                    .restart();
            assertServes(table, "snapshot");
            server.with("ENCRYPTION_KEY_PREVIOUS", "").restart();
            assertServes(table, "snapshot");

            server.with("SEARCH_MEMORY_LIMIT", "1KB")
                    .with("SEARCH_CATCH_UP_TIMEOUT", "200ms")
                    .restart();
            Eventually.passes(() -> table.admin()
                    .post(table.path("/search"), Map.of("vector", added))
                    .expectError(503, "UNAVAILABLE", "SEARCH_MEMORY_LIMIT"));
        }
    }

    private static void assertServes(SearchedTable table, String origin) {
        assertThat(SearchedTable.ids(table.search(Map.of("vector", BASE.get(4)))))
                .hasSize(10)
                .startsWith(5);
        assertThat(SearchedTable.ids(table.search(Map.of("query", "zanzibar")))).containsExactly(7);
        assertThat(table.awaitReady().findValuesAsText("origin")).containsExactly(origin, origin);
    }

    /** One is cut short, and the other has a bit flipped near its end. */
    private static void damage(List<Path> files) throws IOException {
        Files.write(files.getFirst(), Arrays.copyOf(Files.readAllBytes(files.getFirst()), 100));
        byte[] bytes = Files.readAllBytes(files.getLast());
        bytes[bytes.length - 500] ^= 1;
        Files.write(files.getLast(), bytes);
    }

    private static String contents(TestServer server) throws IOException {
        StringBuilder all = new StringBuilder();
        for (Path file : snapshots(server)) {
            all.append(Files.readString(file, StandardCharsets.ISO_8859_1));
        }
        return all.toString();
    }

    private static List<Path> snapshots(TestServer server) throws IOException {
        try (Stream<Path> files = Files.list(server.dataDirectory().resolve("search"))) {
            List<Path> found = files.filter(file -> file.toString().endsWith(".snapshot"))
                    .sorted()
                    .toList();
            assertThat(found).hasSize(2);
            return found;
        }
    }
}
