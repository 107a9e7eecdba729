package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestPostgres;
import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** An outage of Plinth or its database uses up nobody's attempts. */
@Needs(store = "postgres")
class OwnOutageTest {
    /** The database is away for its one call, and back by the time that the failure could be recorded. */
    private static final String THROUGH_AN_OUTAGE = """
            await ctx.fetch("%1$s/before");
            try {
              await ctx.db.collection("%2$s").getList();
            } catch (failure) {
              await ctx.fetch("%1$s/after");
              throw new Error("Something went wrong");
            }""";

    private static final int MANAGEMENT_PORT = Scratch.freePort();
    private static TestServer server;

    private final Client admin = server.admin();
    private final String table = Jobs.table(admin);

    @BeforeAll
    static void start() {
        server = Jobs.server()
                .with("REALTIME_MAX_DELIVERIES", "1")
                .with("REALTIME_ACK_TIMEOUT", "5m")
                .with("JOB_LEASE", "10s")
                .with("WEBHOOK_TIMEOUT", "5m")
                .with("MANAGEMENT_PORT", Integer.toString(MANAGEMENT_PORT))
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void repair() {
        superuser("ALTER DATABASE " + database() + " CONNECTION LIMIT -1");
        Eventually.passes(() -> admin.get("/ready").expect(200));
    }

    @Test
    void aGroupsEventsThatCouldNotBeJudgedAreStillDelivered() {
        String notes = Scratch.name("notes");
        admin.post("/api/table_definition", """
                {"name": "%s", "listRule": "owner.n = 1", "columns": [{"name": "n", "type": "bigint"}],
                 "relations": [{"propertyName": "owner", "type": "many-to-one", "targetTable": "%s"}]}""".formatted(notes, table)).ok();
        admin.post(Jobs.records(table), Map.of("n", 1)).ok();
        try (Socket member = Socket.realtime(server, "default", server.newUser().token())) {
            member.subscribe(notes, "group", "g");
            admin.withContentType("text/csv")
                    .post("/api/collections/" + notes + "/import", "n,owner\n" + "1,1\n".repeat(3))
                    .ok();
            JsonNode event = member.event();

            cut();
            member.send("ACK", "collection", notes, "group", "g", "id", event.path("ackId"));
            Eventually.passes(() -> assertThat(metrics())
                    .containsPattern("plinth_loop_failures_total\\{loop=\"consumer group\"} ([3-9]|\\d\\d)"));
            repair();

            Set<Integer> later = new HashSet<>();
            while (later.size() < 2) {
                event = member.event();
                later.add(event.at("/data/id").asInt());
                member.send("ACK", "collection", notes, "group", "g", "id", event.path("ackId"));
            }
            assertThat(later).containsExactlyInAnyOrder(2, 3);
            assertThat(admin.get("/api/realtime/groups").at("/items/0/deadLetters"))
                    .hasToString("0");
        }
    }

    @Test
    void aStepKeepsItsOnlyAttempt() {
        try (Inbox inbox = cuttingOnce(() -> {})) {
            String code = "await ctx.step('read', async () => {%s}, {retries: 0})"
                    .formatted(THROUGH_AN_OUTAGE.formatted(inbox.url(), table));

            String run = Jobs.start(admin, Jobs.workflow(admin, code), 0);

            inbox.await(2);
            assertThat(Jobs.steps(Jobs.awaitRun(admin, run, "success"))).containsExactly("read success 1");
            assertThat(inbox.accepted()).extracting(Inbox.Request::path).contains("/after");
        }
    }

    @Test
    void anAfterHookKeepsItsTries() {
        List<JsonNode> atLaterRuns = new CopyOnWriteArrayList<>();
        try (Inbox inbox = cuttingOnce(() -> atLaterRuns.addAll(server.sql(hookRuns())))) {
            Map<String, Object> hook = Map.of(
                    "name",
                    table,
                    "collection",
                    table,
                    "event",
                    "afterCreate",
                    "timeoutMs",
                    60_000,
                    "code",
                    THROUGH_AN_OUTAGE.formatted(inbox.url(), table));
            admin.post(Jobs.records("hook_definition"), hook).ok();

            admin.post(Jobs.records(table), Map.of("n", 1));

            Eventually.passes(() -> assertThat(atLaterRuns).isNotEmpty());
            assertThat(atLaterRuns).allMatch(run -> run.path("failures").asInt(-1) == 0);
        }
    }

    @Test
    void anotherServersOutageDoesCountThoughItComesThroughAWrite() {
        String code = "await ctx.fetch('http://127.0.0.1:%d')".formatted(Scratch.freePort());
        admin.post(
                        Jobs.records("hook_definition"),
                        Map.of("name", table, "collection", table, "event", "beforeCreate", "code", code))
                .ok();
        String workflow = Jobs.workflow(
                admin, "await ctx.step('write', () => ctx.db.collection(ctx.input).create({n: 1}), {retries: 1})");

        assertThat(Jobs.steps(Jobs.awaitRun(admin, Jobs.start(admin, workflow, table), "failed")))
                .containsExactly("write failed 2");
    }

    @Test
    void aWorkerThatCouldNotRenewItsLeaseMayStillReport() {
        String run = Jobs.start(admin, Jobs.workflow(admin, "return ctx.task(ctx.input, null, {retries: 0})"), table);
        String path = Client.path("/api/workflow/ws", "auth", server.adminUser().token());
        try (Socket worker = new Socket(server.url(), path, UnaryOperator.identity())) {
            worker.send("SUBSCRIBE", "queues", List.of(table), "capacity", 2).expect("SUBSCRIBED");
            JsonNode lease = worker.expect("TASK").path("lease");
            cut();
            worker.send("HEARTBEAT", "lease", lease).expect("ERROR");
            repair();
            String steps = systemTable("_workflow_steps");
            server.sql("UPDATE " + steps + " SET \"readyAt\" = 'epoch' WHERE queue = $1", table);

            worker.send("SUBSCRIBE", "queues", List.of(table), "capacity", 2).expect("SUBSCRIBED");
            Eventually.passes(() -> assertThat(server.sql("SELECT id FROM " + steps + " WHERE \"readyAt\" = 'epoch'"))
                    .isEmpty());

            worker.send("COMPLETE", "lease", lease, "result", 1).expect("ACK");
        }
        assertThat(Jobs.steps(Jobs.awaitRun(admin, run, "success"))).containsExactly(table + " success 1");
    }

    @Test
    void aDeliveryThatAStopCutOffKeepsItsOnlyTry() {
        try (Inbox inbox = new Inbox().stalling()) {
            String id = admin.post("/api/webhooks", Map.of("name", table, "url", inbox.url(), "retryLimit", 1))
                    .at("/id")
                    .asText();
            admin.post("/api/webhooks/" + id + "/trigger", "").ok();
            Eventually.holds("it is under way", () -> inbox.attempts() == 1);

            server.close();
            inbox.release();
            server.start();

            Eventually.passes(() -> assertThat(Jobs.items(admin, "/api/webhooks/logs", "pending"))
                    .isEmpty());
            assertThat(Jobs.items(admin, "/api/webhooks/logs", "success")).hasSize(1);
        }
    }

    /** Cuts the database at the first {@code /before}, and repairs it at {@code /after}. */
    private Inbox cuttingOnce(Runnable atLaterRuns) {
        AtomicBoolean first = new AtomicBoolean(true);
        return new Inbox().answering(request -> {
            if (request.path().equals("/after")) {
                repair();
            } else if (first.getAndSet(false)) {
                cut();
            } else {
                atLaterRuns.run();
            }
            return 200;
        });
    }

    private void cut() {
        superuser("ALTER DATABASE " + database() + " CONNECTION LIMIT 0");
        superuser("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '" + database() + "'");
    }

    private static String hookRuns() {
        return "SELECT failures FROM " + systemTable("_hook_runs");
    }

    private static String systemTable(String name) {
        return server.sql("SELECT oid::regclass::text AS name FROM pg_class WHERE relname = $1", name)
                .getFirst()
                .path("name")
                .asText();
    }

    private static String metrics() {
        return Client.at(URI.create("http://127.0.0.1:" + MANAGEMENT_PORT))
                .get("/metrics")
                .text();
    }

    private static String database() {
        return server.databaseUrl().replaceAll(".*@/|\\?.*", "");
    }

    private static void superuser(String sql) {
        TestPostgres.query(server.databaseUrl().replace("plinth@/" + database(), "postgres@/postgres"), sql);
    }
}
