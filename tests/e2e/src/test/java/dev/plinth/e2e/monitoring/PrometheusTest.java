package dev.plinth.e2e.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.core.Vertx;
import io.vertx.sqlclient.SqlConnection;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class PrometheusTest {
    private static final String SAMPLE = "[a-z_]+(\\{([a-z_]+=\"([^\"\\\\]|\\\\.)*\",?)+})? -?\\d+(\\.\\d+)?";
    private static final String GET_ONE = "{method=\"GET\",route=\"/api/collections/:table/records/:id\",status=";
    private static final Pattern LABEL = Pattern.compile("[{,](\\w+)=\"");
    private static final int PORT = Scratch.freePort();

    /** Dashboards and alerts rest on these: the name, the type and the labels. A replica's are in {@code ReplicaTest}. */
    private static final String DOCUMENTED = """
            plinth_http_request_duration_seconds histogram method route status
            plinth_bus_call_duration_seconds histogram operation status
            plinth_pool_size gauge pool type
            plinth_pool_in_use gauge pool type
            plinth_pool_waiting gauge pool type
            plinth_pool_uses_total counter pool type
            plinth_database_failures_total counter reason
            plinth_database_silences_total counter host
            plinth_disk_free_bytes gauge
            plinth_disk_size_bytes gauge
            plinth_disk_full gauge
            plinth_outbox_entries gauge
            plinth_events_total counter
            plinth_loop_stalled gauge loop
            plinth_loop_failures_total counter loop
            plinth_groups gauge
            plinth_group_lag gauge collection database group owner
            plinth_group_dead_letters gauge collection database group owner
            plinth_heap_budget_used_bytes gauge
            plinth_heap_budget_bytes gauge
            plinth_refusals_total counter code limit
            plinth_realtime_sockets gauge
            plinth_index_rows gauge collection database index shard
            plinth_index_progress gauge collection database index shard
            plinth_index_lag gauge collection database index shard
            plinth_index_problem gauge collection database index shard
            plinth_index_memory_bytes gauge
            plinth_index_memory_limit_bytes gauge
            plinth_nodes gauge service
            plinth_node_info gauge name services version
            plinth_metrics_source_up gauge source
            jvm_memory_used_bytes gauge area
            jvm_memory_committed_bytes gauge area
            jvm_memory_max_bytes gauge area
            jvm_buffer_pool_used_bytes gauge pool
            jvm_gc_collection_seconds summary gc
            jvm_threads_current gauge
            process_start_time_seconds gauge
            process_cpu_seconds_total counter
            process_open_fds gauge
            process_max_fds gauge
            """;

    private static TestServer server;

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .with("MANAGEMENT_PORT", Integer.toString(PORT))
                .with("MAX_BODY_SIZE", "64KB")
                .start();
        server.admin().post("/api/table_definition", """
                {"name": "notes", "columns": [{"name": "body", "type": "text"}], "search": {"fields": ["body"]}}""").ok();
        server.admin()
                .post("/api/collections/notes/records", Map.of("body", "hello"))
                .ok();
        try (Socket member =
                Socket.realtime(server, "default", server.adminUser().token())) {
            member.subscribe("notes", "group", "readers");
        }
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
        String shard = "{collection=\"notes\",database=\"default\",index=\"(keywords)\",shard=\"0\"}";
        Eventually.passes(() -> assertThat(samples())
                .containsEntry("plinth_index_rows" + shard, 1.0)
                .containsEntry("plinth_index_lag" + shard, 0.0)
                .containsEntry("plinth_outbox_entries", 0.0)
                .containsEntry("plinth_groups", 1.0)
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
    void everyDocumentedMetricHasItsTypeAndLabels() {
        server.admin()
                .post("/api/collections/notes/records", Map.of("body", "x".repeat(70_000)))
                .expect(413);

        Eventually.passes(
                () -> assertThat(families()).containsAll(DOCUMENTED.lines().toList()));
        assertThat(families()).allMatch(family -> family.matches("(plinth|jvm|process)_.*"));
    }

    @Test
    void bothHistogramsHaveTheirBucketsSpelledAsQueriesNameThem() {
        for (String histogram : List.of("plinth_http_request", "plinth_bus_call")) {
            assertThat(scrape().lines()
                            .filter(line -> line.startsWith(histogram + "_duration_seconds_bucket"))
                            .map(line -> line.replaceAll(".*le=\"|\"}.*", ""))
                            .distinct())
                    .containsExactly("0.0005 0.001 0.0025 0.005 0.01 0.025 0.05 0.1 0.25 1 2.5 10 +Inf".split(" ", -1));
        }
    }

    @Test
    void anotherVertxInTheProcessHasItsOwnFigures() {
        Vertx other = Vertx.vertx();
        try {
            other.createSharedWorkerExecutor("other", 3)
                    .executeBlocking(() -> 1)
                    .await();

            Eventually.passes(() -> assertThat(new String(Telemetry.of(other).scrape(), UTF_8))
                    .contains("plinth_pool_size{pool=\"other\",type=\"worker\"} 3\n")
                    .contains("plinth_pool_uses_total{pool=\"other\",type=\"worker\"} 1\n")
                    .doesNotContain("records"));
            assertThat(scrape()).doesNotContain("pool=\"other\"");
        } finally {
            other.close().await();
        }
    }

    @Test
    void aPoolShowsTheConnectionThatALockHoldsUp() {
        String inUse = "plinth_pool_in_use{pool=\"records\",type=\"sql\"}";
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

    /** In the form of {@link #DOCUMENTED}, once for each set of labels that a metric has. */
    private static Set<String> families() {
        Set<String> families = new TreeSet<>();
        String family = "";
        for (String line : scrape().lines().toList()) {
            if (line.startsWith("# TYPE ")) {
                family = line.substring("# TYPE ".length());
            } else if (!line.startsWith("#")) {
                families.add(LABEL.matcher(line)
                        .results()
                        .map(label -> " " + label.group(1))
                        .filter(label -> !label.equals(" le"))
                        .sorted()
                        .collect(Collectors.joining("", family, "")));
            }
        }
        return families;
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
