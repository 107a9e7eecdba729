package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static dev.plinth.e2e.scripts.Workshop.atOnce;
import static dev.plinth.e2e.scripts.Workshop.outcomes;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code ctx.db.transaction}. */
class ScriptTransactionsTest {
    private final Workshop shop = new Workshop();
    private final Client admin = shop.admin;

    @Test
    void itKeepsAllOrNothingWithItsHooksAndGivesTheCallbacksValue() {
        shop.hook("notes", "beforeCreate", "ctx.record.slug = ctx.record.title + '!'");
        shop.hook("notes", "afterCreate", """
                await ctx.db.transaction(db => db.collection("marks").create({text: ctx.record.slug}));""");
        String route = shop.route("""
                return ctx.db.transaction(async db => {
                  await db.collection("notes").create({title: ctx.body.title + 1});
                  await ctx.db.collection("notes").create({title: ctx.body.title + 2});
                  if (ctx.body.end === "throw") throw new Error("Broken");
                  if (ctx.body.end === "fail") ctx.fail(409, "No.");
                  if (ctx.body.end === "catch") await db.collection("notes").create({title: ctx.body.title + 1}).catch(() => {});
                  return (await db.collection("notes").getList()).totalItems;
                });""");

        admin.post(route, Map.of("title", "a", "end", "throw")).expectError(500, "SCRIPT_FAILED", "Broken", "line 4");
        admin.post(route, Map.of("title", "b", "end", "fail")).expectError(409, "SCRIPT_REFUSED", "No.");
        admin.post(route, Map.of("title", "c", "end", "catch")).expectError(409, "UNIQUE_VIOLATION");
        assertThat(admin.post(route, Map.of("title", "d")).ok().asInt()).isEqualTo(2);

        assertThat(shop.values(NOTES, "slug")).containsExactly("d1!", "d2!");
        Eventually.passes(() -> assertThat(shop.values(MARKS, "text")).containsExactly("d1!", "d2!"));
    }

    @Test
    void transfersInBothDirectionsLoseNothing() {
        admin.post(NOTES, Map.of("count", 100)).ok();
        admin.post(NOTES, Map.of("count", 100)).ok();
        String route = shop.route("""
                await ctx.db.transaction(async db => {
                  const notes = db.collection("notes");
                  const [from, to] = await Promise.all([notes.getOne(ctx.body.from), notes.getOne(3 - ctx.body.from)]);
                  await notes.update(from.id, {count: from.count - from.id});
                  await notes.update(to.id, {count: to.count + from.id});
                });""", 60_000);

        assertThat(outcomes(atOnce(12, n -> admin.post(route, Map.of("from", n % 2 + 1)))))
                .isEqualTo(Map.of("ok", 12L));
        assertThat(shop.values(NOTES, "count")).containsExactly("106", "94");
    }

    @Test
    void itActsAsTheCallerUnlessAdminRightsAreAskedFor() {
        String route = shop.route("""
                const db = ctx.body.raised ? ctx.db.asAdmin() : ctx.db;
                await db.transaction(db => db.collection("marks").create({text: "a"}));""");
        Client anyone = TestServer.shared().newUser().client().inDatabase(shop.database);

        anyone.post(route, "{}").expectError(403, "FORBIDDEN");
        anyone.post(route, Map.of("raised", true)).ok();
        assertThat(shop.values(MARKS, "text")).containsExactly("a");
    }

    @Test
    void oneInsideAnotherOrInsideAHookJoinsIt() {
        String inner = """
                await ctx.db.transaction(async db => {
                  if (text !== "early") await db.collection("marks").create({text});
                  if (text === "early" || text === "inner") throw new Error();
                }).catch(() => {});
                if (text === "outer") ctx.fail(409, "Outer.");""";
        shop.hook("notes", "beforeCreate", "const text = ctx.record.title;" + inner);
        String route =
                shop.route("const text = ctx.body.title; await ctx.db.transaction(async () => {" + inner + "});");

        for (String door : List.of(NOTES, route)) {
            admin.post(door, Map.of("title", "outer")).expectError(409, "SCRIPT_REFUSED", "Outer.");
            admin.post(door, Map.of("title", "inner")).expectError(500, "SCRIPT_FAILED", "inside another");
            admin.post(door, Map.of("title", "early")).ok();
            admin.post(door, Map.of("title", "kept")).ok();
        }
        assertThat(shop.values(MARKS, "text")).containsExactly("kept", "kept");
    }

    @Test
    void whatRunsBesideItOrAfterItIsNoPartOfIt() {
        admin.post(NOTES, Map.of("count", 0)).ok();
        JsonNode late = shop.run("""
                let leaked;
                const add = (db, n) => db.collection("notes").update(1, {"count+": n});
                await Promise.allSettled([
                  ctx.db.transaction(async db => { await add(leaked = db, 1); await add(db, 1); throw new Error(); }),
                  add(ctx.db, 10),
                  ctx.db.transaction(db => add(db, 100)),
                ]);
                return add(leaked, 1000).catch(error => error.message);""").ok();

        assertThat(late.asText()).startsWith("The transaction has ended.");
        assertThat(shop.values(NOTES, "count")).containsExactly("110");
    }

    /** The write that follows needs the row, so it shows that the lock is gone too. */
    @ParameterizedTest
    @ValueSource(strings = {"await new Promise(() => {})", "for (;;);"})
    void aScriptThatRunsOutOfTimeLeavesNothing(String stall) {
        admin.post(NOTES, Map.of("count", 0)).ok();
        String route = shop.route(
                "await ctx.db.transaction(async db => { await db.collection('notes').update(1, {count: 7}); " + stall
                        + " })",
                500);

        admin.post(route, "{}").expectError(500, "SCRIPT_FAILED", "500 ms");
        assertThat(admin.patch(NOTES + "/1", Map.of("count+", 1))
                        .ok()
                        .path("count")
                        .asInt())
                .isEqualTo(1);
    }

    @Test
    void cronJobsAndTheStepsOfWorkflowsHaveItToo() {
        String name = Scratch.name("marking");
        String mark = "ctx.db.transaction(db => db.collection('marks').create({text: %s}))";
        admin.post(
                        "/api/cron",
                        Map.of(
                                "name",
                                name,
                                "schedule",
                                "0 0 1 1 *",
                                "type",
                                "script",
                                "code",
                                "await " + mark.formatted("'cron'")))
                .ok();
        admin.post("/api/workflows", Map.of("name", name, "code", """
                const refusal = await ctx.db.transaction(() => ctx.step("inside", () => 1)).catch(error => error.message);
                await ctx.step("around", () => %s);""".formatted(mark.formatted("refusal"))))
                .ok();
        admin.post("/api/cron/" + name + "/run", "{}").ok();
        admin.post("/api/workflows/" + name + "/runs", "{}").ok();

        Eventually.passes(() -> assertThat(shop.values(MARKS, "text"))
                .containsExactlyInAnyOrder(
                        "cron", "A step cannot be inside a transaction. Put the transaction inside a step"));
    }
}
