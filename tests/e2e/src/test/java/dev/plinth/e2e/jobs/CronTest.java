package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.INSTANT;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.schema.Schemas;
import dev.plinth.store.Capability;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronTest {
    private static final String EVERY_SECOND = "* * * * * *";
    private static final String NEW_YEAR = "@yearly";

    private final Client admin = Jobs.shared().admin();

    @Test
    @Needs(store = "postgres")
    void sqlWritesItsOwnDatabaseInOneTransactionByAnySpellingOfItsNames() {
        Client own = Jobs.shared().adminInNewDatabase();
        own.post("/api/collections", """
                {"name": "Posts", "schema": [{"name": "authorId", "type": "text"}, {"name": "views", "type": "number"}]}
                """).ok();
        String good = create(own, NEW_YEAR, "sql", Map.of("sql", """
                INSERT INTO Posts (authorId, views) SELECT 'a;' || n, n FROM generate_series(1, 3) n; -- three
                DELETE FROM posts WHERE "authorId" = 'a;1';
                WITH raised AS (UPDATE "Posts" SET views = views * 10 WHERE created <= now() RETURNING id) SELECT * FROM raised;
                """));
        String bad = create(own, NEW_YEAR, "sql", Map.of("sql", "DELETE FROM Posts; SELECT 1 / count(*) FROM Posts"));

        assertThat(runNow(good, "success").path("result")).hasToString("{\"rows\":[3,1,2]}");
        assertThat(runNow(bad, "failed").path("error").asText()).contains("division by zero");
        assertThat(own.get(Jobs.records("Posts"), "sort", "views").ok().findValues("views"))
                .map(JsonNode::asInt)
                .containsExactly(20, 30);
    }

    @Test
    void onceDeletesTheJobAfterItsFirstSuccessAndNotBefore() {
        AtomicInteger calls = new AtomicInteger();
        try (Inbox inbox = new Inbox().answering(_ -> calls.incrementAndGet() <= 2 ? 500 : 200)) {
            String job = create(
                    admin,
                    EVERY_SECOND,
                    "http",
                    Map.of("url", inbox.url(), "retryLimit", 2, "once", true, "body", Map.of("a", 1)));

            Jobs.await(admin, job + "/runs", "success", 1);

            admin.get(job).expect(404);
            assertThat(admin.get(job + "/runs").ok().findValuesAsText("status")).containsExactly("success", "failed");
            assertThat(inbox.accepted()).singleElement().satisfies(request -> {
                assertThat(request.body()).isEqualTo("{\"a\":1}");
                assertThat(request.header("webhook-signature")).startsWith("v1,");
            });
        }
    }

    @Test
    void anHttpJobIsNotTriedAgainAfterA410() {
        try (Inbox gone = new Inbox().answering(_ -> 410)) {
            String job = create(admin, NEW_YEAR, "http", Map.of("url", gone.url(), "retryLimit", 5));

            assertThat(runNow(job, "failed").path("error").asText()).contains("410");
            assertThat(gone.attempts()).isOne();
        }
    }

    @Test
    void anHttpJobWaitsForRetryAfter() {
        try (Inbox busy = new Inbox().refusing(429, "Retry-After", "600")) {
            String job = create(admin, NEW_YEAR, "http", Map.of("url", busy.url(), "retryLimit", 5));
            String log = logOf(job);
            Instant before = Instant.now().minusSeconds(1);

            admin.post(job + "/run", "").ok();

            Eventually.passes(() -> assertThat(admin.get(log).at("/items").valueStream())
                    .filteredOn(delivery -> delivery.path("status").asText().equals("pending"))
                    .filteredOn(delivery -> delivery.path("responseStatus").asInt() == 429)
                    .singleElement()
                    .extracting(
                            delivery -> Instant.parse(delivery.path("nextTryAt").asText()), INSTANT)
                    .isBetween(before.plusSeconds(600), Instant.now().plusSeconds(600)));
            assertThat(busy.attempts()).isOne();
            admin.delete(job).expect(204);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void switchingAnHttpJobOffStopsItsTries(boolean duringATry) {
        CompletableFuture<Integer> answer = new CompletableFuture<>();
        try (Inbox busy = new Inbox().refusing(503, "Retry-After", "600").answering(_ -> answer.join())) {
            String job = create(admin, NEW_YEAR, "http", Map.of("url", busy.url(), "retryLimit", 100));
            String log = logOf(job);
            admin.post(job + "/run", "").ok();
            Eventually.holds("it has begun", () -> busy.attempts() == 1);
            admin.post(job + "/run", "").ok();

            if (duringATry) {
                admin.patch(job, Map.of("active", false)).ok();
            }
            answer.complete(503);
            Eventually.holds(
                    "the try is on record",
                    () -> admin.get(log).at("/items/0/tries").asInt() == 1);
            admin.patch(job, Map.of("active", false)).ok();

            JsonNode delivery = admin.get(log).at("/items/0");
            assertThat(delivery.path("status").asText()).isEqualTo("failed");
            assertThat(delivery.path("nextTryAt").isNull()).isTrue();
            assertThat(admin.get(job + "/runs").ok().findValuesAsText("status"))
                    .containsExactly("cancelled", "cancelled");
            admin.post(replayOf(delivery), "").expectError(409, "CONFLICT", "switched off");

            busy.answering(_ -> 200);
            runNow(job, "success");
            assertThat(busy.attempts()).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @CsvSource({"200,success", "410,failed"})
    void aReplayLeavesTheFailedRunAsItWas(int answer, String outcome) {
        try (Inbox inbox = new Inbox().answering(_ -> 500)) {
            String job = create(admin, NEW_YEAR, "http", Map.of("url", inbox.url(), "retryLimit", 1));
            String log = logOf(job);
            JsonNode failed = runNow(job, "failed");
            inbox.answering(_ -> answer);

            admin.post(replayOf(admin.get(log).at("/items/0")), "").ok();

            assertThat(Jobs.await(admin, log, outcome, 1)
                            .getFirst()
                            .path("responseStatus")
                            .asInt())
                    .isEqualTo(answer);
            assertThat(admin.get(job + "/runs").at("/items")).containsExactly(failed);
        }
    }

    @Test
    void aJobThatTakesADeletedOnesNameHasAHistoryOfItsOwn() {
        String job = create(admin, NEW_YEAR, "script", Map.of("code", "ctx.log('old'); return 'old'"));
        ObjectNode old = (ObjectNode) admin.get(job).ok();
        JsonNode oldRun = runNow(job, "success");
        admin.delete(job).expect(204);

        JsonNode next = admin.post("/api/cron", old.deepCopy().put("code", "ctx.log('new'); return 'new'"))
                .expect(201)
                .json();
        assertThat(admin.get(job + "/runs").at("/items")).isEmpty();
        JsonNode newRun = runNow(job, "success");
        admin.delete(job).expect(204);

        assertThat(admin.get(job + "/runs").at("/items")).containsExactly(newRun);
        assertThat(admin.get("/api/cron/" + old.path("id").asText() + "/runs").at("/items"))
                .containsExactly(oldRun);
        Eventually.passes(() -> assertThat(
                        Jobs.logged(admin, "cron:" + next.path("id").asText()))
                .containsExactly("new"));
        assertThat(Jobs.logged(admin, "cron:" + old.path("id").asText())).containsExactly("old");
    }

    @Test
    void theDropOfADatabaseCancelsItsOpenRunsAndNoOthers() {
        try (Inbox slow = new Inbox().stalling()) {
            Client own = Jobs.shared().adminInNewDatabase();
            String job = create(own, NEW_YEAR, "http", Map.of("url", slow.url()));
            String database = admin.get(job).at("/database").asText();
            admin.post(job + "/run", "").ok();
            Eventually.holds("it has begun", () -> slow.attempts() == 1);
            admin.post(job + "/run", "").ok();
            String workflow = Jobs.workflow(admin, "await ctx.task(ctx.run.id)");
            String inside = Jobs.start(own, workflow, 1);
            String outside = Jobs.start(admin, workflow, 2);
            List.of(inside, outside).forEach(run -> Jobs.awaitRun(admin, run, "waiting"));

            Schemas.confirmed(admin, sure -> sure.delete("/api/databases/" + database))
                    .ok();
            admin.post("/api/databases", Map.of("name", database)).ok();

            admin.get(job).expect(404);
            assertThat(admin.get(job + "/runs").ok().findValuesAsText("error"))
                    .containsExactly("The database was dropped.", "The database was dropped.");
            assertThat(admin.get(inside).ok().findValuesAsText("status")).containsExactly("cancelled", "cancelled");
            assertThat(admin.get(outside).ok().findValuesAsText("status")).containsExactly("waiting", "waiting");
        }
    }

    @Test
    void aModuleIsAJobAndThoseThatWaitHoldUpNoOther() {
        try (Inbox slow = new Inbox().stalling()) {
            String code = "const url = '" + slow.url() + "'; export default async () => (await fetch(url)).status;";
            List<String> waiting = IntStream.range(0, 3)
                    .mapToObj(_ -> create(admin, NEW_YEAR, "script", Map.of("code", code)))
                    .toList();
            waiting.forEach(job -> admin.post(job + "/run", "").ok());
            Eventually.holds("they have begun", () -> slow.attempts() == 3);

            String other = create(admin, NEW_YEAR, "script", Map.of("code", "export default (ctx) => ctx.job.name;"));
            assertThat(other)
                    .endsWith("/" + runNow(other, "success").path("result").asText());

            slow.release();
            assertThat(waiting)
                    .map(job -> Jobs.await(admin, job + "/runs", "success", 1)
                            .getFirst()
                            .path("result")
                            .asInt())
                    .containsOnly(200);
        }
    }

    @Test
    void theLongestCodeRunsAndIsListedOnlyWhenWanted() {
        String code = Jobs.longest("export default () => 7;");
        String job = create(admin, NEW_YEAR, "script", Map.of("code", code));

        assertThat(runNow(job, "success").path("result").asInt()).isEqualTo(7);

        assertThat(admin.patch(job, Map.of("active", false))
                        .at("/code")
                        .asText()
                        .equals(code))
                .isTrue();
        assertThat(admin.get("/api/cron").ok().findValuesAsText("code").contains(code))
                .isTrue();
        assertThat(admin.get("/api/cron?skipCode").ok()).isNotEmpty().noneMatch(listed -> listed.has("code"));
        admin.delete(job).expect(204);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "script"})
    void aRunThatWaitsBehindTheSuccessOfAOnceJobIsCancelled(String type) {
        try (Inbox slow = new Inbox().stalling()) {
            String job = create(
                    admin,
                    NEW_YEAR,
                    type,
                    Map.of("once", true, "url", slow.url(), "code", "await ctx.fetch('" + slow.url() + "')"));
            admin.post(job + "/run", "").ok();
            Eventually.holds("it has begun", () -> slow.attempts() == 1);
            admin.post(job + "/run", "").ok();
            slow.release();
            Jobs.await(admin, job + "/runs", "success", 1);
            assertThat(admin.get(job + "/runs").ok().findValuesAsText("status"))
                    .containsExactly("cancelled", "success");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"'x'.repeat(70000)", "String.fromCharCode(0)", "['😀'.slice(0, 1)]"})
    void aResultThatCannotBeKeptDoesNotSpoilItsRun(String result) {
        String job = create(admin, NEW_YEAR, "script", Map.of("code", "return " + result));
        assertThat(runNow(job, "success").path("result").isNull()).isTrue();
    }

    @Test
    void aScriptActsAsAnAdminButReachesNoInternalTable() {
        String table = Jobs.table(admin);
        String job = create(
                admin,
                NEW_YEAR,
                "script",
                Map.of(
                        "code",
                        "return (await ctx.db.collection('" + table
                                + "').create({n: 7})).n + ' ' + ctx.job.scheduledAt"));
        String prying =
                create(admin, NEW_YEAR, "script", Map.of("code", "return ctx.db.collection('_webhooks').getList()"));

        assertThat(runNow(job, "success").path("result").asText()).isEqualTo("7 null");
        assertThat(runNow(prying, "failed").path("error").asText()).contains("_webhooks");
    }

    @Test
    void runsDoNotOverlap() {
        try (Inbox slow = new Inbox().stalling()) {
            String http = create(admin, EVERY_SECOND, "http", Map.of("url", slow.url()));
            String script =
                    create(admin, EVERY_SECOND, "script", Map.of("code", "await ctx.fetch('" + slow.url() + "')"));
            Eventually.holds("both have begun", () -> slow.attempts() == 2);
            admin.post(http + "/run", "").ok();
            String clock = create(admin, EVERY_SECOND, "script", Map.of("code", "return 1"));
            Jobs.await(admin, clock + "/runs", "success", 3);

            assertThat(slow.attempts()).isEqualTo(2);
            slow.release();
            for (String job : List.of(http, script, clock)) {
                Jobs.await(admin, job + "/runs", "success", 2);
                admin.delete(job).expect(204);
            }
        }
    }

    @Test
    void missedTicksMergeIntoOneRun() {
        String job = create(admin, NEW_YEAR, "script", Map.of("code", "return 1"));
        Jobs.shared().stored().change("_cron_jobs", row -> {
            if (job.equals("/api/cron/" + row.path("name").asText())) {
                row.put("nextRunAt", "2001-01-01T00:00:00Z");
            }
        });
        admin.patch(job, Map.of()).ok();

        List<JsonNode> runs = Jobs.await(admin, job + "/runs", "success", 1);

        assertThat(runs.getFirst().path("scheduledAt").asText()).startsWith("2001-01-01");
        assertThat(Instant.parse(admin.get(job).at("/nextRunAt").asText())).isAfter(Instant.now());
        assertThat(admin.get(job + "/runs").at("/totalItems").asInt()).isEqualTo(1);
    }

    @Test
    void twoNodesFireEachTickAndDeliverEachEventOnce() {
        try (TestServer second = Jobs.server()
                        .with("DATABASE_URL", Jobs.shared().databaseUrl())
                        .start();
                Inbox inbox = new Inbox()) {
            List<Client> nodes = List.of(admin, second.admin());
            String table = Jobs.table(admin, Jobs.trigger("create", inbox.url()));
            String ticks = Jobs.table(admin);
            // The first goes to the node that has not yet heard of the table.
            List<String> jobs = IntStream.range(0, 20)
                    .mapToObj(n -> insertEverySecond(nodes.get((n + 1) % 2), ticks, n))
                    .toList();
            IntStream.range(0, 40)
                    .forEach(n -> nodes.get(n % 2)
                            .post(Jobs.records(table), Map.of("n", -1))
                            .ok());
            jobs.forEach(job -> Jobs.await(admin, job + "/runs", "success", 5));
            jobs.forEach(job -> admin.patch(job, Map.of("active", false)).ok());

            for (int n = 0; n < jobs.size(); n++) {
                String runs = jobs.get(n) + "/runs";
                String rows = Client.path(Jobs.records(ticks), "filter", "n = " + n);
                Eventually.passes(
                        () -> assertThat(admin.get(runs, "perPage", 1_000).ok().findValuesAsText("scheduledAt"))
                                .doesNotHaveDuplicates()
                                .hasSameSizeAs(Jobs.items(admin, runs, "success"))
                                .hasSize(admin.get(rows).at("/totalItems").asInt()));
            }
            Jobs.await(admin, "/api/webhooks/logs?collection=" + table, "success", 40);
            assertThat(inbox.accepted())
                    .map(request -> request.header("webhook-id"))
                    .hasSize(40)
                    .doesNotHaveDuplicates();
        }
    }

    private static String insertEverySecond(Client admin, String table, int n) {
        return TestStore.current().lacks().contains(Capability.SQL_CRON)
                ? create(
                        admin,
                        EVERY_SECOND,
                        "script",
                        Map.of("code", "await ctx.db.collection('%s').create({n: %d})".formatted(table, n)))
                : create(admin, EVERY_SECOND, "sql", Map.of("sql", "INSERT INTO " + table + " (n) VALUES (" + n + ")"));
    }

    private String logOf(String job) {
        return "/api/webhooks/logs?webhook=" + admin.get(job).at("/id").asText();
    }

    private static String replayOf(JsonNode delivery) {
        return "/api/webhooks/logs/" + delivery.path("id") + "/replay";
    }

    /** Gives the job's path. */
    private static String create(Client admin, String schedule, String type, Map<String, Object> more) {
        Map<String, Object> job = new HashMap<>(more);
        job.putAll(Map.of("name", Scratch.name("job"), "schedule", schedule, "type", type));
        return "/api/cron/"
                + admin.post("/api/cron", job).expect(201).at("/name").asText();
    }

    private JsonNode runNow(String job, String status) {
        admin.post(job + "/run", "").ok();
        Eventually.passes(() -> assertThat(
                        admin.get(job + "/runs").at("/items/0/finishedAt").isTextual())
                .isTrue());
        JsonNode run = admin.get(job + "/runs").at("/items/0");
        assertThat(run.path("status").asText()).as("%s", run).isEqualTo(status);
        return run;
    }
}
