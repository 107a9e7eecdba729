package dev.plinth.functions.sandbox;

import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.runtime.HostAccess;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Invocation.HostFunction;
import dev.plinth.functions.script.Script;
import dev.plinth.testkit.Eventually;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SandboxTest {
    @AutoClose
    private static final FunctionsNode NODE = new FunctionsNode();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "for (;;);",
                "for (;;) await null;",
                "await new Promise(() => {})",
                "for (;;) await new Promise((go) => setTimeout(go))"
            })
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
    void nothingThatTheWebApisLeadToCanHoldData() {
        assertThat(run("""
                const seen = new Set(Reflect.ownKeys(globalThis).map((name) => globalThis[name]));
                const key = await crypto.subtle.generateKey({name: "HMAC", hash: "SHA-256"}, false, ["sign"]);
                const made = [new Response("a").body.values(), new Headers().entries(), new URL("http://a").searchParams.keys(),
                  new FormData().values(), new Intl.Segmenter().segment("a"), new Date().toTemporalInstant(), key, ctx.db,
                  AbortSignal.abort().reason, await fetch("http://127.0.0.1").catch((error) => error)];
                for (const value of made) seen.add(Object.getPrototypeOf(value));
                seen.add(crypto.subtle);
                const open = [];
                for (const value of seen) {
                  if (Object(value) !== value) continue;
                  if (!Object.isFrozen(value)) open.push(value.name ?? Reflect.ownKeys(value).map(String).join());
                  seen.add(Object.getPrototypeOf(value));
                  for (const property of Object.values(Object.getOwnPropertyDescriptors(value))) {
                    seen.add(property.value).add(property.get).add(property.set);
                  }
                }
                const stateful = ["Deno", "process", "localStorage", "caches", "Worker", "addEventListener", "navigator"];
                return [seen.size > 1000, open, stateful.filter((name) => name in globalThis), typeof URL.createObjectURL,
                  typeof setTimeout(() => {})];""")).hasToString("[true,[],[],\"undefined\",\"number\"]");
    }

    @Test
    void aTimerEndsWithItsRun() {
        String code = """
                if (ctx.body) return void setTimeout(() => console.log("outlived its run"), 1);
                await new Promise((resolve) => setTimeout(resolve, 30));
                console.count("runs");""";

        run(code, Json.object().put("body", true), Map.of());
        run(code);
        run(code);

        Eventually.passes(() -> assertThat(NODE.logged("runs: ")).containsExactly("runs: 1", "runs: 1"));
        assertThat(NODE.logged("outlived")).isEmpty();
    }

    @Test
    void oneRecordsTimerCannotFailTheNext() {
        Script hook = new Script("hook", "hook", """
                if (ctx.record.first) setTimeout(() => ctx.fail(408), 1);
                else await new Promise((resolve) => setTimeout(resolve, 30));""", Duration.ofSeconds(20));
        List<Invocation> runs = Stream.of(true, false)
                .map(first -> Invocation.of(
                        hook,
                        Scope.SYSTEM,
                        Json.object().set("record", Json.object().put("first", first))))
                .toList();

        assertThat(NODE.scripts.runEach(runs, new HostAccess.Autocommit(NODE.bus, 0, _ -> {})))
                .hasSize(2);
    }

    @Test
    void theWebApisWorkAmongFrozenPrototypes() {
        assertThat(run("""
                const bytes = new TextEncoder().encode("abc");
                const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex().slice(0, 8);
                const {publicKey, privateKey} = await crypto.subtle.generateKey("Ed25519", true, ["sign", "verify"]);
                const zipped = new Blob([bytes]).stream().pipeThrough(new CompressionStream("gzip"));
                const form = new FormData();
                form.set("file", new File(["text"], "a.txt"));
                const read = await new Request("http://a", {method: "POST", body: form}).formData();
                const timeout = AbortSignal.timeout(1);
                await new Promise((resolve) => timeout.addEventListener("abort", resolve));
                return [
                  digest,
                  await crypto.subtle.verify("Ed25519", publicKey, await crypto.subtle.sign("Ed25519", privateKey, bytes), bytes),
                  await new Response(zipped.pipeThrough(new DecompressionStream("gzip"))).text(),
                  read.get("file").name,
                  timeout.reason.name,
                  new URL("../b?q=ü", "https://bücher.example/a/").href,
                  new URLPattern({pathname: "/a/:id"}).exec("http://a/a/7").pathname.groups.id,
                  /^\\p{L}+$/u.test("Straße"),
                  new Date(0).toLocaleString("de-DE", {timeZone: "Asia/Tokyo"}),
                  structuredClone(new Map([[1, btoa("a")]])).get(1),
                  await (await fetch("data:,here")).text(),
                  ({}).__proto__ === Object.prototype,
                  crypto.randomUUID().length,
                ];""")).isEqualTo(Json.read("""
                ["ba7816bf", true, "abc", "a.txt", "TimeoutError", "https://xn--bcher-kva.example/b?q=%C3%BC", "7", true,
                 "1.1.1970, 09:00:00", "YQ==", "here", true, 36]"""));
    }

    @Test
    void buffersAreLimitedToo() {
        assertRefused(
                ErrorCode.SCRIPT_FAILED,
                () -> run("const all = []; for (let n = 0; n < 20; n++) all.push(new Uint8Array(1e8))"),
                "allocation failed");
    }

    @Test
    void aBodyMayDeclareTheNamesOfGlobals() {
        assertThat(
                        run(
                                "const fetch = 1, console = 2, Request = 3, crypto = 4; return fetch + console + Request + crypto"))
                .hasToString("10");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s", "import 'node:events'; export default async function () { process.version; %s }"})
    void aThrowThatNothingCatchesIsLoggedAndEndsNoProcess(String form) {
        String mark = "mark " + form.length();
        String code = """
                const target = new EventTarget();
                target.addEventListener("a", () => { throw new Error("MARK in a listener"); });
                target.dispatchEvent(new Event("a"));
                queueMicrotask(() => { throw new Error("MARK in a microtask"); });
                Promise.reject(new Error("MARK in a promise"));
                await new Promise((resolve) => setTimeout(resolve, 1));
                return 1;""".replace("MARK", mark);

        assertThat(run(form.replace("%s", code))).hasToString("1");

        Eventually.passes(() -> assertThat(NODE.logged(mark + " in")).hasSize(3));
    }

    @Test
    void aFailureThatNothingAwaitsIsLoggedWithItsLine() {
        Map<String, HostFunction> functions = Map.of("save", _ -> {
            throw ErrorCode.CONFLICT.because("It was not saved.");
        });

        assertThat(run("\nctx.save();\nreturn 1", Json.object(), functions)).hasToString("1");
        assertRefused(
                ErrorCode.CONFLICT, () -> run("\n\nreturn ctx.save()", Json.object(), functions), "It was not saved.");

        Eventually.passes(() -> assertThat(NODE.logged("It was not saved."))
                .containsExactlyInAnyOrder(
                        "The test left an error unhandled at line 2: It was not saved.",
                        "The test failed at line 3: It was not saved."));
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
            const f = () => f(); f()                                     | call stack
            const a = {}; a.a = a; return a                              | circular
            let a = []; for (let n = 0; n < 2000; n++) a = [a]; return a | nested too deeply
            return "x".repeat(17e6)                                      | 16 MB
            await import("node:os")                                      | Only a module can import
            setTimeout(() => { throw new Error("late") }); await new Promise(() => {}) | line 1: Error: late
            for (;;) ctx.cache.get("x".repeat(1e6))                      | of calls at once
            await ctx.fetch("http://127.0.0.1", {body: new Uint8Array(1)}) | global fetch for a Uint8Array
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
                new Script("test:1", "test", code, Duration.ofSeconds(20)),
                Scope.SYSTEM,
                values,
                functions,
                Invocation.Style.PLAIN));
    }
}
