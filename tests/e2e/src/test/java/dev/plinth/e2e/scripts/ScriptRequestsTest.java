package dev.plinth.e2e.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Response;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptRequestsTest {
    private static final Workshop SHOP = new Workshop();

    @Test
    void anEndlessLoopFailsOnlyItsOwnRequest() {
        String endless = SHOP.route("if (ctx.body.jobs) for (;;) await null; else for (;;);", 300);
        String echo = SHOP.route("return ctx.body");

        for (boolean jobs : List.of(false, true)) {
            CompletableFuture<Response> stuck =
                    CompletableFuture.supplyAsync(() -> SHOP.admin.post(endless, Map.of("jobs", jobs)));
            do {
                assertThat(SHOP.admin.post(echo, "[1]").ok()).hasSize(1);
            } while (!stuck.isDone());
            stuck.join().expectError(500, "SCRIPT_FAILED", "more than its 300 ms");
        }
    }

    @Test
    void theLogOfAFunctionIsKeptByItsIdThroughARenameAndApartFromANamesake() {
        Workshop shop = new Workshop();
        String first = shop.hook("notes", "beforeCreate", "ctx.log('first ' + ctx.record.title)");
        String namesake = shop.hook("notes", "beforeCreate", "ctx.log('second ' + ctx.record.title)");
        shop.admin.post(Workshop.NOTES, Map.of("title", "a")).ok();
        shop.admin.patch(first, Map.of("name", shop.database + " renamed")).ok();
        shop.admin.post(Workshop.NOTES, Map.of("title", "b")).ok();

        Eventually.passes(() -> assertThat(shop.logged()).hasSize(4));
        Map.of(first, "first", namesake, "second")
                .forEach((hook, word) -> assertThat(shop.admin
                                .get(
                                        "/api/functions/logs",
                                        "filter",
                                        "scriptId = 'hook:"
                                                + shop.admin.get(hook).at("/data/0/id") + "'")
                                .ok()
                                .findValuesAsText("message"))
                        .containsExactly(word + " b", word + " a"));
    }

    @Test
    void aHiddenRouteThatGetsItsIdFromTheServerIsWarnedOf() {
        JsonNode saved = SHOP.admin
                .post("/api/collections/route_definition/records", Map.of("path", "/webhooks", "code", "return 1"))
                .ok();
        SHOP.admin.delete("/api/route_definition/" + saved.path("id")).ok();

        assertThat(saved.path("warnings")).singleElement().asString().contains("built-in route GET /api/webhooks");
    }

    @Test
    void codeThatClosesItsOwnFunctionCannotBeSaved() {
        SHOP.admin
                .post(
                        "/api/route_definition",
                        Map.of("path", "/unused", "code", "}; let kept; async function other() {"))
                .expectError(400, "INVALID_VALUE", "line 1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "9007199254740993",
                "-9223372036854775808",
                "0.10000000000000000001",
                "-1E+400",
                "1E-400",
                "0.1",
                "7"
            })
    void aNumberComesBackAsItWent(String number) {
        String echo = SHOP.route("return ctx.body");

        for (String body : List.of(number, "[" + number + "]", "[0," + number + "]", "{\"n\":" + number + "}")) {
            assertThat(SHOP.admin.post(echo, body).text()).isEqualTo(body);
        }
    }
}
