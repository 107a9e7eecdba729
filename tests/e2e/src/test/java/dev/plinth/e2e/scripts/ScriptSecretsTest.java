package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.e2e.accounts.Calls;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Secrets belong to the whole server, so each test begins and ends with none. */
class ScriptSecretsTest {
    private static final String SECRETS = "/api/functions/secrets";
    private static final String VALUE = "hush \"wörd\"/4711+x";

    /** A part that is the same in every encoding of the value. */
    private static final String TRACE = "4711";

    private final TestServer server = TestServer.shared();
    private final Client admin = server.admin();

    @AfterEach
    void deleteAll() {
        names().forEach(name -> admin.delete(SECRETS + "/" + name).expect(204));
    }

    @Test
    @Tag(TestStore.EVERY_STORE)
    void eachChangeAppliesToTheNextCall() {
        Workshop shop = new Workshop();
        String route = shop.route("return ctx.env");
        shop.hook("notes", "beforeCreate", "ctx.record.title = ctx.env.KEY");
        assertThat(admin.post(route, "{}").text()).isEqualTo("{}");

        for (int version = 0; version < 5; version++) {
            set("KEY", VALUE + version).expect(204);
            assertThat(admin.post(route, "{}").ok()).isEqualTo(Json.object().put("KEY", VALUE + version));
            assertThat(shop.admin.post(NOTES, "{}").at("/title").asText()).isEqualTo(VALUE + version);
        }
        set("key", "another").expect(204);
        assertThat(admin.get(SECRETS).text()).isEqualTo("{\"items\":[{\"name\":\"KEY\"},{\"name\":\"key\"}]}");
        admin.delete(SECRETS + "/KEY").expect(204);
        assertThat(admin.post(route, "{}").text()).isEqualTo("{\"key\":\"another\"}");
        admin.delete(SECRETS + "/KEY").expectError(404, "NOT_FOUND", "KEY");
        assertThat(shop.run("return ctx").expect(200).text()).doesNotContain("another");
        shop.run("ctx.env.key = 'mine'").expectError(500, "SCRIPT_FAILED", "TypeError");
        assertThat(shop.run("return typeof ctx.env.toString").ok().asText()).isEqualTo("undefined");
    }

    @Test
    void onlyAdminsManageThemAndNoRouteGivesAValue() {
        set("KEY", VALUE).expect(204);
        Client user = server.newUser().client();
        user.get(SECRETS).expect(403);
        user.put(SECRETS + "/KEY", Map.of("value", "mine")).expect(403);
        user.delete(SECRETS + "/KEY").expect(403);
        server.anonymous().get(SECRETS).expect(401);

        assertThat(admin.get(SECRETS + "/KEY").status()).isIn(404, 405);
        for (String table : List.of("plinth_secrets", "plinth_mail")) {
            admin.get("/api/collections/" + table + "/records").expect(404);
            admin.get("/api/collections/" + table + "/export").expect(404);
            assertThat(admin.post("/graphql", Map.of("query", "{ __schema { types { name } } }"))
                            .text())
                    .doesNotContainIgnoringCase(table);
            new Workshop()
                    .run("return ctx.db.asAdmin().collection('" + table + "').getList()")
                    .expect(404);
            assertThat(admin.post(
                                    "/api/cron",
                                    Map.of(
                                            "name",
                                            Scratch.name("job"),
                                            "schedule",
                                            "@yearly",
                                            "type",
                                            "sql",
                                            "sql",
                                            "SELECT sealed FROM " + table))
                            .status())
                    .isEqualTo(400);
        }
        assertThat(admin.get("/api/admin/audit", "perPage", 200).text())
                .contains(SECRETS + "/KEY")
                .doesNotContain("hush");
        assertThat(server.stored().rows("plinth_secrets"))
                .singleElement()
                .satisfies(row -> assertThat(row.path("sealed").asText())
                        .startsWith("v1:")
                        .doesNotContain("hush"));
    }

    @Test
    void aValueThatWasMovedToAnotherNameFailsOnlyTheScriptsThatReadIt() {
        set("KEY", VALUE).expect(204);
        server.stored().change("plinth_secrets", row -> row.put("name", "MOVED"));
        set("OTHER", "fine").expect(204);

        Workshop shop = new Workshop();
        assertThat(shop.run("return ctx.env.OTHER").ok().asText()).isEqualTo("fine");
        shop.run("return ctx.env.MOVED").expectError(500, "SCRIPT_FAILED", "MOVED cannot be decrypted");
    }

    @Test
    void theyAreMaskedInLogsAndErrors() {
        set("KEY", VALUE).expect(204);
        Workshop shop = new Workshop();
        shop.hook("notes", "beforeCreate", """
                const key = ctx.env.KEY;
                ctx.log(key, {key}, encodeURIComponent(key), String(new URLSearchParams({key})));
                console.log("console", key, {key});
                ctx.log("x".repeat(3984) + key + " and more");
                ctx.log(key.repeat(10_000));
                throw new Error("Bad key " + key);""");

        Response failure = shop.admin.post(NOTES, "{}").expectError(500, "SCRIPT_FAILED", "Bad key ***");

        assertThat(failure.at("/message").asText()).doesNotContain("hush");
        Eventually.passes(() -> assertThat(shop.logged()).hasSize(5));
        assertThat(shop.logged())
                .contains("*** {\"key\":\"***\"} *** key=***", "x".repeat(3984) + "*** and more")
                .noneMatch(line -> line.contains("hush") || line.contains(TRACE));
        String route = shop.route("""
                const text = "x".repeat(ctx.body.before) + ctx.env.KEY + "x".repeat(ctx.body.before);
                await [
                  () => ctx.fail(400, text),
                  () => { throw new Error(text) },
                  () => ctx.db.collection("notes").getOne(text),
                  () => ctx.db.collection("marks").create({[text]: 1}),
                  () => ctx.db.collection("marks").create({note: text}),
                ][ctx.body.way]();""");
        for (int way = 0; way < 5; way++) {
            for (int before : List.of(0, 22, 1_985, 1_992)) {
                Response refusal = shop.admin.post(route, Map.of("way", way, "before", before));
                assertThat(refusal.status()).isGreaterThanOrEqualTo(400);
                assertThat(refusal.text()).doesNotContain("hush");
            }
        }
    }

    @Test
    void theyAreMaskedInTheRunsOfJobsAndWorkflows() {
        set("KEY", VALUE).expect(204);
        String name = Scratch.name("leaky");
        admin.post(
                        "/api/cron",
                        Map.of(
                                "name",
                                name,
                                "schedule",
                                "@yearly",
                                "type",
                                "script",
                                "code",
                                "throw new Error('Job ' + ctx.env.KEY)"))
                .ok();
        admin.post("/api/workflows", Map.of("name", name, "code", """
                ctx.log("Logged", ctx.env.KEY);
                await ctx.step("call", () => { throw new Error("Step " + ctx.env.KEY) }, {retries: 0}).catch(() => {});
                throw new Error("Run " + ctx.env.KEY);""")).ok();

        admin.post("/api/cron/" + name + "/run", "{}").ok();
        String run =
                admin.post("/api/workflows/" + name + "/runs", "{}").at("/id").asText();

        Eventually.passes(() -> {
            assertThat(admin.get("/api/cron/" + name + "/runs").text())
                    .contains("Job ***")
                    .doesNotContain("hush");
            assertThat(admin.get("/api/workflows/runs/" + run).text())
                    .contains("Step ***", "Run ***")
                    .doesNotContain("hush");
            assertThat(admin.get("/api/functions/logs", "filter", "script ~ '" + name + "'")
                            .text())
                    .contains("Logged ***", "Job ***")
                    .doesNotContain("hush");
        });
        admin.delete("/api/cron/" + name).ok();
        admin.delete("/api/workflows/" + name).ok();
    }

    @Test
    void namesAndSizesAreChecked() {
        for (String name : List.of("1ST", "A-B", "__proto__", "%C3%84", "A".repeat(65))) {
            set(name, "value").expectError(400, "INVALID_VALUE", "name");
        }
        admin.put(SECRETS + "/KEY", "{}").expectError(400, "INVALID_VALUE", "value");
        admin.put(SECRETS + "/KEY", Map.of("value", 1)).expectError(400, "INVALID_VALUE", "value");
        set("KEY", "é".repeat(8_193)).expectError(400, "LIMIT_EXCEEDED", "16384 bytes");
        set("KEY", "é".repeat(8_192)).expect(204);
        assertThat(names()).containsExactly("KEY");
    }

    @Test
    void writesThatArriveTogetherKeepOneValueForEachNameAndAtMostAHundred() {
        assertThat(Calls.atOnce(8, n -> set("SAME", "value " + n)))
                .extracting(Response::status)
                .containsOnly(204);
        for (int n = 1; n < 96; n++) {
            set("KEY_" + n, "value").expect(204);
        }

        assertThat(Calls.atOnce(8, n -> set("LAST_" + n, "value")))
                .extracting(Response::status)
                .containsExactlyInAnyOrder(204, 204, 204, 204, 400, 400, 400, 400);

        assertThat(names()).hasSize(100);
        set("MORE", "value").expectError(400, "LIMIT_EXCEEDED", "at most 100");
        set("SAME", "replaced").expect(204);
    }

    private Response set(String name, String value) {
        return admin.put(SECRETS + "/" + name, Map.of("value", value));
    }

    private List<String> names() {
        return admin.get(SECRETS).ok().findValuesAsText("name");
    }
}
