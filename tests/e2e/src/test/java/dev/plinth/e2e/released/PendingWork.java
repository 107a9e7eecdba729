package dev.plinth.e2e.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.jobs.Inbox;
import dev.plinth.testkit.Eventually;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;

/**
 * Leaves a server's database with background work of every kind unfinished. Each piece is named for the state that it
 * is left in:
 *
 * <ul>
 *   <li>{@code done}: it has succeeded, and must not be repeated.
 *   <li>{@code refused}: it has failed at least once, and waits for its next try.
 *   <li>{@code failed}: it has used up its tries, and can be replayed.
 *   <li>{@code stalled}: it was claimed and under way when the server was killed.
 *   <li>{@code unseen}: its write committed while the service that does the work was not running.
 * </ul>
 */
final class PendingWork {
    static final String WEBHOOK_SECRET = "whsec_dGhlIHNlY3JldCBvZiB0aGUga2VwdCB3ZWJob29r";

    /** The stored work names this port. It is outside the range that other tests take theirs from. */
    private static final int RECEIVER_PORT = 19_105;

    private static final String RECEIVER = "http://127.0.0.1:" + RECEIVER_PORT;

    private static final String SNAPSHOT = """
            {"orders": {"columns": [{"name": "name", "type": "text"}, {"name": "n", "type": "int"}],
               "triggers": [{"action": "*", "url": "%s/orders", "retryLimit": 100, "secret": "%s"}]},
             "tickets": {"columns": [{"name": "name", "type": "text"}]},
             "parcels": {"columns": [{"name": "name", "type": "text"}]},
             "notes": {"columns": [{"name": "text", "type": "text"},
               {"name": "meaning", "type": "vector", "options": {"embed": {"from": ["text"]}}}]},
             "points": {"columns": [{"name": "topic", "type": "int"},
               {"name": "at", "type": "vector", "options": {"dimensions": 2, "metric": "l2", "index": "exact"}}]}}""".formatted(RECEIVER, WEBHOOK_SECRET);

    private static final String CALL = """
            const call = async (path, body) => {
              const answer = await ctx.fetch("%s" + path, {method: "POST", body});
              if (!answer.ok) throw new Error("Refused");
              return body;
            };
            """.formatted(RECEIVER);

    private static final String WORKFLOW = CALL + """
            const first = await ctx.step("first", () => call("/steps", "done"));
            const rest = {
              refused: () => ctx.step("second", () => call("/steps", "refused"), {retries: 20}),
              stalled: () => ctx.step("second", () => call("/steps", "stalled")),
              waiting: () => ctx.waitFor("go"),
              impatient: () => ctx.waitFor("go", {timeout: "30s"}),
              sleeping: () => ctx.sleep("nap", "30s").then(() => ctx.waitFor("go")),
              queued: () => ctx.task("queued", "the input"),
              leased: () => ctx.task("leased", "the input"),
            };
            return [first, await rest[ctx.input]()];""";

    private final TestServer server;
    private final Client admin;
    private final List<Inbox.Request> seen = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Integer> killed = new CompletableFuture<>();
    private final ObjectNode kept = Json.object();

    private PendingWork(TestServer server) {
        this.server = server;
        this.admin = server.withSchemaFile("snapshot.json", SNAPSHOT).start().admin();
    }

    /** Not yet started. Nothing in it expires. */
    static TestServer server() {
        return TestServer.create()
                .with("ENCRYPTION_KEY", Installation.KEY)
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("WEBHOOK_TIMEOUT", "5m")
                .with("EVENT_RETENTION", "10000d")
                .with("JOB_RETENTION", "10000d")
                .with("JOB_FAILURE_RETENTION", "10000d")
                .with("REALTIME_GROUP_EXPIRY", "10000d");
    }

    /** Open it before the server starts. It waits while another run of the tests on this machine has the port. */
    static Inbox receiver() {
        AtomicReference<Inbox> inbox = new AtomicReference<>();
        Eventually.holds("port " + RECEIVER_PORT + " is free", () -> {
            try {
                inbox.set(new Inbox("127.0.0.1", RECEIVER_PORT));
                return true;
            } catch (UncheckedIOException taken) {
                return false;
            }
        });
        return inbox.get();
    }

    static Socket worker(TestServer server) {
        return new Socket(
                server.url(),
                Client.path("/api/workflow/ws", "auth", server.adminUser().token()),
                UnaryOperator.identity());
    }

    /**
     * @param server runs in its own process, and is stopped afterwards
     * @return the ids that clients and workers would still hold
     */
    static ObjectNode leaveIn(TestServer server) {
        try (Inbox receiver = receiver();
                server) {
            return new PendingWork(server).leave(receiver);
        }
    }

    private ObjectNode leave(Inbox receiver) {
        receiver.answering(this::answer);
        defineHook();
        finishEmbeddingAndClustering();
        leaveWebhooks();
        leaveCronJobs();
        try (Socket member = leaveGroup();
                Socket worker = leaveWorkflows()) {
            leaveRefusedAndStalled();
            server.process().kill();
            member.expect("CLOSED");
            worker.expect("CLOSED");
        } finally {
            killed.complete(503);
        }
        leaveUnseen();
        ObjectNode webhookIds = kept.putObject("webhookIds");
        seen.stream()
                .filter(request -> request.path().equals("/orders"))
                .forEach(request -> webhookIds.put(describe(request), request.header("webhook-id")));
        return kept;
    }

    /** A trigger's request as its action and its record's name: {@code create refused}. */
    static String describe(Inbox.Request request) {
        return request.json().path("action").asText() + " "
                + request.json().at("/record/name").asText();
    }

    private int answer(Inbox.Request request) {
        seen.add(request);
        if (request.body().contains("stalled")) {
            return killed.join();
        }
        return request.body().contains("done") ? 200 : 503;
    }

    private void defineHook() {
        String code = CALL + "await call('/tickets', `${ctx.record.name} by ${ctx.user.email}`);";
        Map<String, ?> hook = Map.of(
                "name", "tell", "collection", "tickets", "event", "afterCreate", "timeoutMs", 30_000, "code", code);
        admin.post("/api/hook_definition", hook).ok();
        create("tickets", "done");
        awaitRequest("/tickets", "done");
    }

    private void finishEmbeddingAndClustering() {
        admin.post("/api/notes", Map.of("text", "Bake the bread in a hot oven")).ok();
        Eventually.passes(
                () -> assertThat(admin.get("/api/notes/1?fields=meaning").at("/data/0/meaning"))
                        .isNotEmpty());
        admin.post("/api/collections/points/import", """
                [{"at": [0, 0]}, {"at": [0, 1]}, {"at": [1, 0]}, {"at": [50, 50]}, {"at": [50, 51]}]""").ok();
        admin.post("/api/collections/points/clusters", Map.of("k", 2, "name", "two", "writeTo", "topic"))
                .ok();
        awaitValue("/api/collections/points/clusters/two", "/state", "ready");
    }

    private void leaveWebhooks() {
        create("orders", "done");
        awaitValue("/api/webhooks/logs?status=success", "/totalItems", "1");
        triggerWebhook("failed", 1);
        awaitValue("/api/webhooks/logs?status=failed", "/totalItems", "1");
        create("orders", "refused");
        admin.patch("/api/orders/2", Map.of("n", 2)).ok();
        admin.delete("/api/orders/2").ok();
        awaitRequest("/orders", "refused");
        triggerWebhook("refused", 100);
    }

    private void triggerWebhook(String name, int tries) {
        Map<String, ?> webhook = Map.of("name", name, "url", RECEIVER + "/alone", "body", name, "retryLimit", tries);
        String id = admin.post("/api/webhooks", webhook).ok().path("id").asText();
        admin.post("/api/webhooks/" + id + "/trigger", "").ok();
        awaitRequest("/alone", name);
    }

    private void leaveCronJobs() {
        admin.post("/api/cron", """
                {"name": "calling", "schedule": "0 0 29 2 *", "active": false, "type": "http", "url": "%s/calling",
                 "body": "refused", "retryLimit": 100}""".formatted(RECEIVER)).ok();
        admin.post("/api/cron/calling/run", "").ok();
        awaitRequest("/calling", "refused");
        String code = CALL + "return call('/ticking', 'refused');";
        admin.post(
                        "/api/cron",
                        Map.of(
                                "name",
                                "ticking",
                                "schedule",
                                "*/2 * * * * *",
                                "once",
                                true,
                                "type",
                                "script",
                                "code",
                                code))
                .ok();
        awaitRequest("/ticking", "refused");
    }

    /** The member has acknowledged the first event, and holds the second. */
    private Socket leaveGroup() {
        Socket member = Socket.realtime(server, "default", server.adminUser().token());
        member.subscribe("parcels", "group", "packers", "filter", "name != 'filtered out'");
        create("parcels", "done");
        JsonNode first = member.event();
        member.send("ACK", "collection", "parcels", "group", "packers", "id", first.path("ackId"));
        awaitValue("/api/realtime/groups", "/items/0/position", first.path("id").asText());
        create("parcels", "stalled");
        member.event();
        return member;
    }

    /** The worker holds the task of the run {@code leased}. */
    private Socket leaveWorkflows() {
        admin.post("/api/workflows", Map.of("name", "flow", "code", WORKFLOW, "timeoutMs", 300_000))
                .ok();
        for (String name : List.of("waiting", "queued", "leased", "refused", "impatient", "sleeping")) {
            awaitValue(startRun(name), "/status", "waiting");
        }
        admin.post(kept.at("/runs/sleeping").asText() + "/signal", Map.of("name", "go", "payload", "sent early"))
                .ok();
        Socket worker = worker(server);
        worker.send("SUBSCRIBE", "queues", List.of("leased")).expect("SUBSCRIBED");
        kept.set("lease", worker.expect("TASK").path("lease"));
        return worker;
    }

    /** This comes last, since an after-hook has only five tries and a stalled one soon runs out of time. */
    private void leaveRefusedAndStalled() {
        startRun("stalled");
        awaitRequest("/steps", "stalled");
        create("orders", "stalled");
        awaitRequest("/orders", "stalled");
        create("tickets", "refused");
        awaitRequest("/tickets", "refused");
        create("tickets", "stalled");
        awaitRequest("/tickets", "stalled");
        for (String name : List.of("impatient", "sleeping")) {
            assertThat(admin.get(kept.path("runs").path(name).asText())
                            .at("/status")
                            .asText())
                    .isEqualTo("waiting");
        }
    }

    private void leaveUnseen() {
        server.with("SERVICES", "gateway,schema,query,auth").restart();
        create("orders", "unseen");
        create("tickets", "unseen");
        create("parcels", "filtered out");
        create("parcels", "unseen");
        admin.post("/api/notes", Map.of("text", "The cat purrs on the sofa")).ok();
        admin.post("/api/points", Map.of("at", List.of(51, 50))).ok();
    }

    private String startRun(String name) {
        String run = "/api/workflows/runs/"
                + admin.post("/api/workflows/flow/runs", Map.of("input", name))
                        .ok()
                        .path("id")
                        .asText();
        kept.withObjectProperty("runs").put(name, run);
        return run;
    }

    private void create(String table, String name) {
        admin.post("/api/" + table, Map.of("name", name)).ok();
    }

    private void awaitRequest(String path, String name) {
        Eventually.passes(() -> assertThat(seen)
                .anyMatch(
                        request -> request.path().equals(path) && request.body().contains(name)));
    }

    private void awaitValue(String path, String pointer, String value) {
        Eventually.passes(() -> assertThat(admin.get(path).ok().at(pointer).asText())
                .as(() -> admin.get(path).toString())
                .isEqualTo(value));
    }
}
