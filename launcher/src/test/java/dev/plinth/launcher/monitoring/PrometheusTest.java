package dev.plinth.launcher.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.launcher.harness.Client;
import dev.plinth.launcher.harness.Eventually;
import dev.plinth.launcher.harness.Response;
import dev.plinth.launcher.harness.Scratch;
import dev.plinth.launcher.harness.TestPostgres;
import dev.plinth.launcher.harness.TestServer;
import io.vertx.sqlclient.SqlConnection;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class PrometheusTest {
    private static final String SAMPLE = "[a-z_]+(\\{([a-z_]+=\"([^\"\\\\]|\\\\.)*\",?)+})? -?\\d+(\\.\\d+)?";
    private static final String GET_ONE = "{method=\"GET\",route=\"/api/collections/:table/records/:id\",status=";
    private static final int PORT = Scratch.freePort();

    private static TestServer server;

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .with("MANAGEMENT_PORT", Integer.toString(PORT))
                .start();
        server.admin().post("/api/table_definition", """
                {"name": "notes", "columns": [{"name": "body", "type": "text"}], "search": {"fields": ["body"]}}""").ok();
        server.admin()
                .post("/api/collections/notes/records", Map.of("body", "hello"))
                .ok();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void thePublicPortWantsAnAdmin() {
        server.anonymous().get("/metrics").expect(401);
        server.newUser().client().get("/metrics").expect(403);
        assertThat(server.admin().get("/metrics").expect(200).text()).contains("plinth_node_info{");
    }

    @Test
    void requestsAreCountedByRouteAndNothingThatAClientChoosesBecomesALabel() {
        for (int turn = 0; turn < 3; turn++) {
            server.admin().get("/api/collections/notes/records/1").expect(200);
            server.admin().get("/api/collections/chosen" + turn + "/records/1").expect(404);
            server.anonymous().get("/chosen/" + turn + "/path").expect(404);
            server.anonymous().send("CHOSEN" + turn, "/health");
        }

        Eventually.passes(() -> assertThat(samples())
                .containsEntry("plinth_http_request_duration_seconds_count" + GET_ONE + "\"200\"}", 3.0)
                .containsEntry("plinth_http_request_duration_seconds_bucket" + GET_ONE + "\"404\",le=\"+Inf\"}", 3.0)
                .containsEntry(
                        "plinth_http_request_duration_seconds_count{method=\"*\",route=\"(none)\",status=\"404\"}", 3.0)
                .containsKey("plinth_bus_call_duration_seconds_sum{operation=\"query.get\",status=\"404\"}"));
        assertThat(scrape()).doesNotContainIgnoringCase("chosen");
    }

    @Test
    void everyPartReportsInTheTextFormat() {
        String shard = "{database=\"default\",collection=\"notes\",index=\"(keywords)\",shard=\"0\"}";
        Eventually.passes(() -> assertThat(samples())
                .containsEntry("plinth_index_rows" + shard, 1.0)
                .containsEntry("plinth_index_lag" + shard, 0.0)
                .containsEntry("plinth_outbox_entries", 0.0)
                .containsEntry("plinth_groups", 0.0)
                .containsEntry("plinth_nodes{service=\"query\"}", 1.0)
                .containsKeys("jvm_memory_used_bytes{area=\"heap\"}", "process_cpu_seconds_total"));

        List<String> lines = scrape().lines().toList();
        assertThat(lines).allMatch(line -> line.startsWith("# ") || line.matches(SAMPLE));
        assertThat(lines.stream().map(line -> line.replaceFirst(" \\S+$", ""))).doesNotHaveDuplicates();
        assertThat(lines)
                .filteredOn(line -> line.startsWith("plinth_metrics_source_up"))
                .allMatch(line -> line.endsWith(" 1"));
    }

    @Test
    void aPoolShowsTheConnectionThatALockHoldsUp() {
        String inUse = "plinth_pool_in_use{type=\"sql\",pool=\"records\"}";
        SqlConnection locker = TestPostgres.connect(server.databaseUrl());
        String schema = server.sql("SELECT schemaname FROM pg_tables WHERE tablename = 'notes'")
                .getFirst()
                .path("schemaname")
                .asText();
        locker.query("BEGIN; SELECT 1 FROM " + schema + ".notes FOR UPDATE")
                .execute()
                .await();
        CompletableFuture<Response> write = CompletableFuture.supplyAsync(
                () -> server.admin().patch("/api/collections/notes/records/1", Map.of("body", "later")),
                Thread::startVirtualThread);

        Eventually.passes(() -> assertThat(server.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))
                .isNotEmpty());
        assertThat(samples().get(inUse)).isPositive();
        locker.close().await();
        write.join().expect(200);
        Eventually.passes(() ->
                assertThat(samples()).containsEntry(inUse, 0.0).containsEntry(inUse.replace("in_use", "waiting"), 0.0));
    }

    private static Map<String, Double> samples() {
        return scrape().lines()
                .filter(line -> !line.startsWith("#"))
                .collect(Collectors.toMap(
                        line -> line.substring(0, line.lastIndexOf(' ')),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ')))));
    }

    private static String scrape() {
        return Client.of(URI.create("http://127.0.0.1:" + PORT))
                .get("/metrics")
                .expect(200)
                .text();
    }
}
