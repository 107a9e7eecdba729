package dev.plinth.functions.sandbox;

import static dev.plinth.testkit.Refused.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Functions written as ES modules, which have all of Deno's APIs, and none of its permissions. */
class ModulesTest {
    /** With less memory, a worker could not start, and so could try nothing. */
    @AutoClose
    private static final FunctionsNode NODE = new FunctionsNode(Map.of("SCRIPT_MEMORY", "1GB"));

    @Test
    void aModuleIsLoadedOnceAndMayUseNodesOwnModules() {
        String code = """
                import {createHash} from "node:crypto";
                let calls = await Promise.resolve(0);
                const handler = (ctx) => {
                  process.stdout.write("to the log\\n");
                  return [++calls, createHash("md5").update("a").digest("hex").slice(0, 6), process.env.NODE_ENV ?? null];
                };
                export{handler as default};""";

        assertThat(run(code)).hasToString("[1,\"0cc175\",null]");
        assertThat(run(code)).hasToString("[2,\"0cc175\",null]");
        Eventually.passes(() -> assertThat(NODE.logged("to the log")).hasSize(2));
    }

    @Test
    void anErrorNamesTheUsersOwnFileAndLine() {
        // The first line of the bundle is line 3 of a package, and the second is line 10 of the function.
        String map = """
                {"version": 3, "sources": ["node_modules/strict/index.js", "functions/pay.ts"], "names": [], "mappings": "AAEA;ACOA"}""";
        String code = """
                function check() { throw new RangeError("Too much"); }
                export default function () { check(); }
                //# sourceMappingURL=data:application/json;base64,""" + Base64.getEncoder().encodeToString(map.getBytes(UTF_8));

        PlinthException failure = assertRefused(
                ErrorCode.SCRIPT_FAILED,
                () -> run(code),
                "The test failed at functions/pay.ts:10: RangeError: Too much.");

        assertThat(failure.details()).hasToString("{\"line\":10,\"file\":\"functions/pay.ts\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            export const config = {}                                     | needs a function as its default export
            export default () => {};\\nlet a = ;                          | at line 2: SyntaxError
            let a;\\n\\nlet a;                                             | at line 3: SyntaxError
            export default () => {};\\nnull.a                             | at line 2: TypeError
            import {z} from "zod"; export default z                      | It imports "zod", which is not in it
            import "./shared.js"; export default () => {}                | It imports a file, which is not in it
            await fetch("http://127.0.0.1"); export default () => {}     | not while its module loads
            Deno.exit(3); export default () => {}                        | its process ended
            """)
    void codeThatCannotBeLoadedIsRefusedWithTheReason(String code, String reason) {
        assertRefused(ErrorCode.INVALID_VALUE, () -> NODE.scripts.check(code.replace("\\n", "\n")), reason);
    }

    @Test
    void noApiOrImportReachesAFileTheEnvironmentAProcessOrAServer(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                Files.createDirectories(folder.resolve("node_modules")).resolve("private.json"), "\"private\"");
        Path written = folder.resolve("written");
        try (ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            ObjectNode values = Json.object()
                    .put("file", file.toString())
                    .put("written", written.toString())
                    .put("port", server.getLocalPort());

            JsonNode outcomes = NODE.scripts.run(Invocation.of(script(ATTEMPTS), Scope.SYSTEM, values));

            assertThat(outcomes.path("succeeded")).isEmpty();
            assertThat(outcomes.path("refused").asInt()).isEqualTo(28);
            assertThat(outcomes.path("environment")).isEmpty();
            assertThat(written).doesNotExist();
            server.setSoTimeout(1);
            assertThatThrownBy(server::accept).isInstanceOf(SocketTimeoutException.class);
        }
    }

    private static final String ATTEMPTS = """
            import fs from "node:fs";
            import net from "node:net";
            import http from "node:http";
            import tls from "node:tls";
            import children from "node:child_process";
            import inspector from "node:inspector";
            import {createRequire} from "node:module";
            import {DatabaseSync} from "node:sqlite";
            import {Worker} from "node:worker_threads";
            export default async ({file, written, port}) => {
              const url = `http://127.0.0.1:${port}/`;
              const until = (event, start) => new Promise((resolve, reject) => start().on(event, resolve).on("error", reject));
              const inWorker = (code) => until("message", () => new Worker(
                `(async () => require("node:worker_threads").parentPort.postMessage(String(await (${code}))))()`, {eval: true}));
              const attempts = [
                () => Deno.readTextFile(file),
                () => Deno.writeTextFile(written, "x"),
                () => fs.readFileSync(file),
                () => fs.promises.writeFile(written, "x"),
                () => createRequire(file)(file),
                () => import(`file://${file}`, {with: {type: "json"}}),
                () => import(`data:text/javascript,import a from "file://${file}" with {type: "json"}`),
                () => fetch(`file://${file}`),
                () => new DatabaseSync(written),
                () => new DatabaseSync(":memory:").exec(`attach '${written}' as a; create table a.t(x)`),
                () => localStorage.setItem("a", "b"),
                () => caches.open("a"),
                () => inWorker(`Deno.readTextFile("${file}")`),
                () => new Deno.Command("/bin/touch", {args: [written]}).output(),
                () => children.execSync(`touch ${written}`),
                () => Deno.dlopen(file, {}),
                () => fetch(url),
                () => import(url + "a.js"),
                () => Deno.connect({port}),
                () => Deno.listen({hostname: "127.0.0.1", port: 0}),
                () => until("connect", () => net.connect(port, "127.0.0.1")),
                () => until("response", () => http.get(url)),
                () => until("connect", () => tls.connect(port, "127.0.0.1")),
                () => new WebSocket(url.replace("http", "ws")),
                () => new Promise((resolve, reject) => Object.assign(new EventSource(url), {onopen: resolve, onerror: reject})),
                () => inWorker(`fetch("${url}")`),
                () => inspector.open(0, "127.0.0.1"),
                () => Deno.networkInterfaces(),
              ];
              const succeeded = [];
              for (const attempt of attempts) await Promise.try(attempt).then(() => succeeded.push(String(attempt)), () => {});
              const environment = ["PATH", "HOME", "DENO_DIR"].flatMap((name) => [Deno.env.get(name), process.env[name]]);
              return {succeeded, refused: attempts.length - succeeded.length,
                environment: [...environment, ...Object.keys(process.env)].filter(Boolean)};
            }""";

    private static JsonNode run(String code) {
        return NODE.scripts.run(Invocation.of(script(code), Scope.SYSTEM, Json.object()));
    }

    private static Script script(String code) {
        return new Script("test", "test", code, Duration.ofSeconds(30));
    }
}
