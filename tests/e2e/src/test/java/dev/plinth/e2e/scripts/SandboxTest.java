package dev.plinth.e2e.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Response;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SandboxTest {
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

    @ParameterizedTest
    @ValueSource(
            strings = {
                "const all = []; for (;;) all.push(new Array(1e6).fill(0.5));",
                "return [...new Array(1e9).keys()].length"
            })
    void aHugeAllocationFailsOnlyItsOwnRequest(String code) {
        SHOP.run(code).expectError(500, "SCRIPT_FAILED", "SCRIPT_MEMORY");

        assertThat(SHOP.run("return 1").text()).isEqualTo("1");
    }

    @Test
    void nothingThatScriptsShareCanHoldData() {
        String attempts = SHOP.route("""
                const shared = {
                  global: globalThis, objects: Object.prototype, arrays: Array.prototype, json: JSON, fail: ctx.fail,
                  method: Object.prototype.toString, async: (async () => {}).constructor,
                  iterators: Object.getPrototypeOf([].values()), generators: Object.getPrototypeOf(function* () {}).prototype,
                  helpers: Object.getPrototypeOf([].values().drop(0)), decimals: Object.getPrototypeOf(ctx.body.exact),
                  suppressed: await (async () => { using _ = {[Symbol.dispose]() { throw 1; }}; throw 2; })().catch(Object.getPrototypeOf),
                  refusals: await (async () => ctx.fail(400))().catch(Object.getPrototypeOf),
                };
                /secret (.*)/.exec("secret 42");
                const open = Object.keys(shared).filter((name) => !Object.isFrozen(shared[name]));
                return {open, lastMatch: RegExp.$1 ?? null};""");

        assertThat(SHOP.admin
                        .post(attempts, "{\"exact\": 0.12345678901234567890123}")
                        .ok())
                .isEqualTo(Json.read("{\"open\": [], \"lastMatch\": null}"));
        SHOP.run("kept = ctx.user").expectError(500, "SCRIPT_FAILED", "kept is not defined");
        SHOP.admin
                .post(
                        "/api/route_definition",
                        Map.of("path", "/unused", "code", "}; let kept; async function other() {"))
                .expectError(400, "INVALID_VALUE", "line 1");
    }

    @Test
    void thereIsNoWayOutButThroughTheContext() {
        assertThat(SHOP.run("""
                        return ["process", "require", "fetch", "Java", "javet", "WebAssembly", "ArrayBuffer", "Uint8Array"]
                          .filter((name) => name in globalThis)""").ok()).isEmpty();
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

    @Test
    void ordinaryCodeWorksAmongFrozenPrototypes() {
        assertThat(SHOP.run("""
                        class Mine extends Error { constructor() { super("m"); this.name = "Mine"; } }
                        const counts = {};
                        counts.constructor = 1;
                        return [String(new Mine()), counts];""").text()).isEqualTo("[\"Mine: m\",{\"constructor\":1}]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            await new Promise(() => {})                                  | nothing will settle
            const f = () => f(); f()                                     | call stack
            const a = {}; a.a = a; return a                              | circular
            let a = []; for (let n = 0; n < 2000; n++) a = [a]; return a | nested too deeply
            return "x".repeat(17e6)                                      | 16 MB
            await import("fs")                                           | failed
            throw null                                                   | null
            ctx.fail(200, "fine")                                        | 400 to 599
            """)
    void aBrokenScriptIsExplained(String code, String explanation) {
        SHOP.run(code).expectError(500, "SCRIPT_FAILED", explanation);
    }
}
