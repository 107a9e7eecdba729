package dev.plinth.functions.sandbox;

import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Invocation.HostFunction;
import dev.plinth.functions.script.Script;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SandboxTest {
    @AutoClose
    private static final FunctionsNode NODE = new FunctionsNode();

    @ParameterizedTest
    @ValueSource(strings = {"for (;;);", "for (;;) await null;"})
    void anEndlessLoopEndsAtItsTimeout(String code) {
        Script endless = new Script("test:1", "test", code, Duration.ofMillis(300));

        assertRefused(
                ErrorCode.SCRIPT_FAILED,
                () -> NODE.scripts.run(Invocation.of(endless, Scope.SYSTEM, Json.object())),
                "more than its 300 ms");
        assertThat(run("return 1")).hasToString("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "const all = []; for (;;) all.push(new Array(1e6).fill(0.5));",
                "return [...new Array(1e9).keys()].length"
            })
    void aHugeAllocationFailsOnlyItsOwnRun(String code) {
        assertRefused(ErrorCode.SCRIPT_FAILED, () -> run(code), "SCRIPT_MEMORY");
        assertThat(run("return 1")).hasToString("1");
    }

    @Test
    void nothingThatScriptsShareCanHoldData() {
        String attempts = """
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
                return {open, lastMatch: RegExp.$1 ?? null};""";
        ObjectNode values = Json.object();
        values.putObject("body").put("exact", new BigDecimal("0.12345678901234567890123"));

        assertThat(run(attempts, values, Map.of())).isEqualTo(Json.read("{\"open\": [], \"lastMatch\": null}"));
        assertRefused(ErrorCode.SCRIPT_FAILED, () -> run("kept = ctx.user"), "kept is not defined");
    }

    @Test
    void thereIsNoWayOutButThroughTheContext() {
        assertThat(run("""
                return ["process", "require", "fetch", "Java", "javet", "WebAssembly", "ArrayBuffer", "Uint8Array"]
                  .filter((name) => name in globalThis)""")).hasToString("[]");
    }

    @Test
    void ordinaryCodeWorksAmongFrozenPrototypes() {
        assertThat(run("""
                class Mine extends Error { constructor() { super("m"); this.name = "Mine"; } }
                const counts = {};
                counts.constructor = 1;
                return [String(new Mine()), counts];""")).hasToString("[\"Mine: m\",{\"constructor\":1}]");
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
        assertThat(assertRefused(ErrorCode.SCRIPT_FAILED, () -> run(code), explanation)
                        .status())
                .isEqualTo(500);
    }

    @Test
    void aHostFunctionsRefusalCanBeCaughtAndIsOtherwiseTheScriptsOwn() {
        Map<String, HostFunction> functions = Map.of("stock.take", given -> {
            throw ErrorCode.CONFLICT.because("No " + given.path(0).asText() + " left.");
        });

        assertThat(run(
                        "return ctx.stock.take('tea').catch((error) => [error.code, error.message])",
                        Json.object(),
                        functions))
                .hasToString("[\"CONFLICT\",\"No tea left.\"]");
        assertRefused(
                ErrorCode.CONFLICT, () -> run("await ctx.stock.take('tea')", Json.object(), functions), "No tea left.");
    }

    private static JsonNode run(String code) {
        return run(code, Json.object(), Map.of());
    }

    private static JsonNode run(String code, ObjectNode values, Map<String, HostFunction> functions) {
        return NODE.scripts.run(new Invocation(
                new Script("test:1", "test", code, Duration.ofSeconds(20)), Scope.SYSTEM, values, functions, ""));
    }
}
