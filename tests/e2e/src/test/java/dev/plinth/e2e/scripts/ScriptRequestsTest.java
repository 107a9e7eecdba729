package dev.plinth.e2e.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Response;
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
