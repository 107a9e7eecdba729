package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BeforeHooksTest {
    private static final String SLUG = """
            if (ctx.record.title === "bad") ctx.fail(422, "Not that title.");
            ctx.record.slug = ctx.record.title.toLowerCase();""";

    private final Workshop shop = new Workshop();
    private final Client admin = shop.admin;

    @Test
    void everyDoorRunsThem() {
        shop.hook("notes", "beforeCreate", SLUG);

        admin.post(NOTES, Map.of("title", "Rest")).ok();
        admin.put("/api/notes", Map.of("title", "Upsert")).ok();
        admin.post(
                        "/api/batch",
                        Map.of(
                                "requests",
                                List.of(Map.of("method", "POST", "url", NOTES, "body", Map.of("title", "Batch")))))
                .ok();
        admin.post(MARKS, Map.of("note", Map.of("title", "Nested"))).ok();
        admin.post("/graphql", Map.of("query", "mutation { create_notes(input: {title: \"Graph\"}) { id } }"))
                .ok();
        admin.withContentType("text/csv")
                .post("/api/collections/notes/import", "title\nOne\nTwo\n")
                .ok();
        shop.run("await ctx.db.collection('notes').create({title: 'Script'})").ok();

        assertThat(shop.values(NOTES, "slug"))
                .containsExactly("rest", "upsert", "batch", "nested", "graph", "one", "two", "script");
        admin.post(NOTES, Map.of("title", "bad")).expectError(422, "SCRIPT_REFUSED", "Not that title.");
        admin.withContentType("text/csv")
                .post("/api/collections/notes/import", "title\nThree\nbad\n")
                .expectError(422, "SCRIPT_REFUSED", "Line 3");
        assertThat(shop.values(NOTES, "slug")).hasSize(8);
    }

    @Test
    void bigNumbersSurvive() {
        shop.hook("notes", "beforeCreate", """
                ctx.record.slug = JSON.stringify([ctx.record.count, ctx.record.price]);
                ctx.record.count += 2n;""");

        Response created = admin.post(NOTES, "{\"count\": 9007199254740993, \"price\": 1234567.12345678901234567891}");

        assertThat(created.ok().path("slug").asText()).isEqualTo("[9007199254740993,1234567.12345678901234567891]");
        assertThat(created.text()).contains("\"count\":9007199254740995", "\"price\":1234567.12345678901234567891");
    }

    @Test
    void aHooksWritesCommitOrFailWithTheWrite() {
        shop.hook("notes", "beforeCreate", """
                const marks = ctx.db.collection("marks");
                await marks.create({text: ctx.record.title});
                ctx.record.count = (await marks.getList(1, 1)).totalItems;""");

        assertThat(admin.post(NOTES, Map.of("title", "a")).ok().path("count").asInt())
                .isEqualTo(1);
        admin.post(NOTES, Map.of("title", "a")).expectError(409, "UNIQUE_VIOLATION");

        assertThat(shop.values(MARKS, "text")).containsExactly("a");
    }

    @Test
    void aRefusedWriteFailsTheWholeEvenIfItIsCaught() {
        shop.hook("marks", "beforeCreate", """
                await ctx.db.collection("notes").getOne(999).catch(() => {});
                await ctx.db.collection("notes").create({title: ctx.record.text}).catch(() => {});""");

        admin.post(MARKS, Map.of("text", "a")).ok();
        admin.post(MARKS, Map.of("text", "a")).expectError(409, "UNIQUE_VIOLATION");

        assertThat(shop.values(MARKS, "text")).containsExactly("a");
    }

    @Test
    void theDatabaseIsUsedAsTheCallerUnlessAdminRightsAreAskedFor() {
        User user = TestServer.shared().newUser();
        shop.hook("notes", "beforeCreate", """
                const db = ctx.record.title === "raised" ? ctx.db.asAdmin() : ctx.db;
                await db.collection("marks").create({text: ctx.user.email});""");
        Client client = user.client().inDatabase(shop.database);

        Response refused = client.post(NOTES, Map.of("title", "plain")).expectError(403, "FORBIDDEN", "marks");
        assertThat(refused.at("/details/hook").asText()).isEqualTo(shop.database + " beforeCreate");
        client.post(NOTES, Map.of("title", "raised")).ok();

        assertThat(shop.values(MARKS, "text")).containsExactly(user.email());
    }

    /** The second hook hides that it uses the database, so it is found out only in the midst of a shared commit. */
    @ParameterizedTest
    @ValueSource(strings = {"", "await ctx['d' + 'b'].collection('marks').create({text: ctx.record.title});"})
    void createsThatArriveTogetherEachGetTheirOwnOutcome(String extra) {
        shop.hook("notes", "beforeCreate", extra + """
                if (ctx.record.count % 5 === 0) ctx.fail(409, "No " + ctx.record.title);
                if (ctx.record.count % 5 === 1) throw new Error("Broken " + ctx.record.title);
                ctx.record.slug = ctx.record.title;""");

        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Response>> answers = IntStream.range(0, 50)
                    .mapToObj(n -> CompletableFuture.supplyAsync(
                            () -> admin.post(NOTES, Map.of("title", "<" + n + ">", "count", n)), threads))
                    .toList();
            for (int n = 0; n < answers.size(); n++) {
                Response answer = answers.get(n).join();
                switch (n % 5) {
                    case 0 -> answer.expectError(409, "SCRIPT_REFUSED", "No <" + n + ">");
                    case 1 -> answer.expectError(500, "SCRIPT_FAILED", "Broken <" + n + ">", "line 2");
                    default -> assertThat(answer.ok().path("slug").asText()).isEqualTo("<" + n + ">");
                }
            }
        }
        assertThat(shop.values(MARKS, "text")).hasSize(extra.isEmpty() ? 0 : 30);
    }

    @Test
    void recursionIsBounded() {
        shop.hook("notes", "beforeCreate", """
                if (ctx.record.count > 0) await ctx.db.collection("notes").create({count: ctx.record.count - 1});""");

        admin.post(NOTES, Map.of("count", 9)).expectError(500, "SCRIPT_FAILED", "more than 8");
        admin.post(NOTES, Map.of("count", 8)).ok();

        assertThat(shop.values(NOTES, "count")).hasSize(9);
    }

    @Test
    void theLimitOfTimeIsForEachRecordOfAnImport() {
        String hook = shop.hook("notes", "beforeCreate", "for (const end = Date.now() + 20; Date.now() < end; );");
        admin.patch(hook, Map.of("timeoutMs", 1_000)).ok();
        String rows = IntStream.range(0, 60).mapToObj(n -> "t" + n).collect(joining("\n", "title\n", "\n"));

        admin.withContentType("text/csv")
                .post("/api/collections/notes/import", rows)
                .ok();

        assertThat(shop.values(NOTES, "title")).hasSize(60);
    }

    @Test
    void anImportOfLargeRecordsReachesTheHookInParts() {
        shop.hook("marks", "beforeCreate", "ctx.record.text = ctx.record.text.replaceAll('x', '')");
        String rows =
                IntStream.range(0, 5).mapToObj(n -> n + "x".repeat(900_000)).collect(joining("\n", "text\n", "\n"));

        admin.withContentType("text/csv")
                .post("/api/collections/marks/import", rows)
                .ok();

        assertThat(shop.values(MARKS, "text")).containsExactly("0", "1", "2", "3", "4");
    }

    @Test
    void aHookThatDeletesTheRecordBeingUpdatedIsAConflict() {
        admin.post(NOTES, Map.of("title", "a")).ok();
        shop.hook("notes", "beforeUpdate", "await ctx.db.collection('notes').delete(ctx.record.id)");

        admin.patch(NOTES + "/1", Map.of("title", "b")).expectError(409, "CONFLICT", "deleted");

        assertThat(shop.values(NOTES, "title")).containsExactly("a");
    }

    @Test
    void aHookFollowsItsTableThroughARename() {
        String hook = shop.hook("notes", "beforeCreate", SLUG);

        admin.patch("/api/table_definition/notes", Map.of("name", "memos")).ok();

        admin.post("/api/memos", Map.of("title", "bad")).expectError(422, "SCRIPT_REFUSED");
        Eventually.passes(() -> assertThat(admin.get(hook).text()).contains("\"collection\":\"memos\""));
    }
}
