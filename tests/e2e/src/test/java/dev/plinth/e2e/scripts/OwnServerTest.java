package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What needs a server in a process of its own, with one database connection and leave to fetch from loopback. */
class OwnServerTest {
    private static final BlockingQueue<String> RECEIVED = new LinkedBlockingQueue<>();

    private static TestServer server;
    private static HttpServer receiver;
    private static String receiverUrl;

    @BeforeAll
    static void start() throws IOException {
        receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        receiver.createContext("/", exchange -> {
            byte[] body = exchange.getRequestBody().readAllBytes();
            RECEIVED.add(new String(body, UTF_8));
            exchange.getResponseHeaders().add("X-Method", exchange.getRequestMethod());
            exchange.sendResponseHeaders(201, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        receiver.start();
        receiverUrl = "http://127.0.0.1:" + receiver.getAddress().getPort() + "/";
        server = TestServer.create()
                .inOwnProcess()
                .with("DATABASE_POOL_SIZE", "1")
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
        receiver.stop(0);
    }

    @BeforeEach
    void forgetRequests() {
        RECEIVED.clear();
    }

    @Test
    void aHookThatWritesNeedsNoSecondConnection() {
        Workshop shop = new Workshop(server);
        shop.hook("notes", "beforeCreate", "await ctx.db.collection('marks').create({text: ctx.record.title})");

        shop.admin.post(NOTES, Map.of("title", "a")).ok();

        assertThat(shop.values(MARKS, "text")).containsExactly("a");
    }

    @Test
    void noRuleLetsAUserWriteOrReadAScript() {
        Map<String, String> open = Map.of("viewRule", "", "createRule", "", "updateRule", "", "deleteRule", "");
        server.admin().patch("/api/table_definition/route_definition", open).ok();
        String records = "/api/collections/route_definition/records";
        String route = records + "/"
                + server.admin()
                        .post(records, Map.of("path", "/mine", "code", "return 1"))
                        .ok()
                        .path("id");
        Client user = server.newUser().client();

        user.post(records, Map.of("path", "/theirs", "code", "")).expect(403);
        user.patch(route, Map.of("rule", "")).expect(403);
        user.delete(route).expect(403);
        assertThat(user.get(route).ok().has("code")).isFalse();
    }

    @Test
    void aHookOnAccountsRunsForSignUpsAndSeesNoPassword() {
        String hook = new Workshop(server)
                .hook("user_definition", "beforeCreate", "ctx.fail(403, JSON.stringify(ctx.record))");

        Response refused = server.anonymous()
                .post("/api/auth/register", Map.of("email", "new@example.com", "password", TestServer.PASSWORD));
        server.admin().delete(hook).ok();

        assertThat(refused.expectError(403, "SCRIPT_REFUSED", "new@example.com").text())
                .doesNotContain("password");
    }

    @Test
    void withoutAnEncryptionKeyNoSecretIsStored() {
        server.admin()
                .put("/api/functions/secrets/KEY", Map.of("value", "hush"))
                .expectError(400, "UNSUPPORTED", "ENCRYPTION_KEY");
    }

    @Test
    void fetchReachesOnlyWhatIsAllowed() {
        String code = """
                const response = await ctx.fetch("%s", {method: "POST", body: {big: 9007199254740993n}});
                return [response.status, response.ok, response.headers.get("X-Method"), await response.json()];""".formatted(receiverUrl);

        assertThat(new Workshop(server).run(code).text()).isEqualTo("[201,true,\"POST\",{\"big\":9007199254740993}]");
        assertThat(new Workshop().run(code).text()).contains("OUTBOUND_ALLOW");
        assertThat(RECEIVED).hasSize(1);
    }

    @Test
    void aKilledScriptProcessFailsOnlyItsRequest() {
        Workshop shop = new Workshop(server);
        CompletableFuture<Response> running = startEndlessScript(shop);

        List<ProcessHandle> killed = scriptProcesses();
        killed.forEach(ProcessHandle::destroyForcibly);

        running.join().expectError(500, "SCRIPT_FAILED", "its process ended");
        Eventually.holds("the processes are gone", () -> killed.stream().noneMatch(ProcessHandle::isAlive));
        assertThat(shop.run("return 1").text()).isEqualTo("1");
    }

    @Test
    void aKilledServerLeavesNoScriptRunningAndLosesNoAfterHook() {
        Workshop shop = new Workshop(server);
        shop.hook("notes", "afterCreate", """
                if ((await ctx.db.collection("marks").getList()).totalItems === 0) throw new Error("Too early");
                await ctx.db.collection("notes").update(ctx.record.id, {slug: "done"});""");
        shop.admin.post(NOTES, Map.of("title", "a")).ok();
        Eventually.passes(() -> assertThat(shop.logged()).isNotEmpty());
        CompletableFuture<Response> running = startEndlessScript(shop);
        List<ProcessHandle> orphans = scriptProcesses();

        server.process().kill();
        Client admin = server.restart().admin().inDatabase(shop.database);
        admin.post(MARKS, Map.of()).ok();

        assertThatThrownBy(running::join).isNotNull();
        Eventually.passes(() ->
                assertThat(admin.get(NOTES + "/1").ok().path("slug").asText()).isEqualTo("done"));
        // One that has ended and is not yet reaped counts as alive, but has no command.
        Eventually.passes(() ->
                assertThat(orphans).allMatch(orphan -> orphan.info().command().isEmpty()));
    }

    @Test
    void stoppingEndsARunningHookWhichRunsAgainAfterTheStart() {
        Workshop shop = new Workshop(server);
        String hook = shop.hook(
                "notes",
                "afterCreate",
                "await ctx.fetch('%s', {method: 'POST', body: 'hook'}); for (;;);".formatted(receiverUrl));
        shop.admin.patch(hook, Map.of("timeoutMs", 60_000)).ok();
        shop.admin.post(NOTES, Map.of()).ok();
        Eventually.holds("the hook has started", () -> RECEIVED.remove("hook"));
        List<ProcessHandle> before = scriptProcesses();

        server.restart();

        assertThat(before)
                .isNotEmpty()
                .allMatch(process -> process.info().command().isEmpty());
        Eventually.holds("the hook has started again", () -> RECEIVED.remove("hook"));
        server.admin().delete(hook).ok();
    }

    private static CompletableFuture<Response> startEndlessScript(Workshop shop) {
        String route = shop.route(
                "await ctx.fetch('%s', {method: 'POST', body: 'started'}); for (;;);".formatted(receiverUrl));
        CompletableFuture<Response> running = CompletableFuture.supplyAsync(() -> shop.admin.post(route, "{}"));
        Eventually.holds("the script has started", () -> RECEIVED.contains("started"));
        return running;
    }

    private static List<ProcessHandle> scriptProcesses() {
        return server.process().handle().children().toList();
    }
}
