package dev.plinth.e2e.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.accounts.Calls;
import dev.plinth.e2e.files.Form;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.database.TestStore;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** On a server with one database connection, which a before-hook's write holds. */
class ScriptFilesTest {
    private static final String FILES = "/api/collections/file_definition/records";
    private static TestServer server;

    private final Workshop shop = new Workshop(server);

    @BeforeAll
    static void start() {
        server = TestServer.likeShared()
                .with("DATABASE_POOL_SIZE", "1")
                .with("DATABASE_POOL_WAIT", "2m")
                .with("MAX_FILE_SIZE", "3MB")
                .with("FILE_TYPES", "text/*,application/octet-stream")
                .start();
        server.admin()
                .patch(
                        "/api/table_definition/file_definition",
                        Map.of("createRule", "@request.auth.id != null && filesize < 100"))
                .ok();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void everyKindOfBodyIsStored() {
        JsonNode stored = shop.run("""
                const bytes = new TextEncoder().encode("héllo");
                const bodies = ["héllo", bytes, bytes.buffer, new Blob([bytes], {type: "text/csv"}), new Blob([bytes]).stream(),
                  new Response(bytes, {headers: {"content-type": "text/css"}})];
                const files = await Promise.all(bodies.map((body) => ctx.files.put(body, {filename: "a.html"})));
                files.push(await ctx.files.put(new File([bytes], "b.txt")), await ctx.files.put("", {filename: "c", type: "text/xml"}));
                files.push(await ctx.files.put(await ctx.files.get(files[3].id), {filename: "copy"}));
                return Promise.all(files.map(async (file) =>
                  [file.filename, file.mimetype, await (await ctx.files.get(file.id)).text()].join(" ")));""").ok();

        assertThat(stored.valueStream().map(JsonNode::asText))
                .containsExactly(
                        "a.html text/html héllo",
                        "a.html text/html héllo",
                        "a.html text/html héllo",
                        "a.html text/csv héllo",
                        "a.html text/html héllo",
                        "a.html text/css héllo",
                        "b.txt text/plain héllo",
                        "c text/xml ",
                        "copy text/csv héllo");
    }

    @Test
    void aLargeFileIsStreamedThroughAndServedAsADownloadIs() {
        byte[] content = Form.noise(2_500_000);
        String id = Form.of("page.html", "text/html", content).upload(server.admin());

        Response served = shop.run("const copy = await ctx.files.put(await ctx.files.get('" + id
                        + "'), {filename: 'page.html'});" + "return ctx.files.get(copy.id)")
                .expect(200);

        assertThat(served.bytes()).isEqualTo(content);
        Response asset = server.admin().get("/api/assets/" + id);
        for (String header : List.of("content-type", "content-disposition", "content-security-policy")) {
            assertThat(served.header(header)).isPresent().isEqualTo(asset.header(header));
        }
    }

    @Test
    void theCallersRulesHoldUnlessTheScriptAsksForAnAdmins() {
        User ann = server.newUser();
        Client stranger = server.anonymous();
        String route = shop.route("""
                const files = ctx.body.asAdmin ? ctx.files.asAdmin() : ctx.files;
                if (ctx.body.put) return files.put(ctx.body.put, {filename: "note.txt"});
                return ctx.body.sign ? files.sign(ctx.body.sign, {expiresIn: 60}) : files.get(ctx.body.get);""");

        JsonNode own = ann.client().post(route, Map.of("put", "mine")).ok();
        String id = own.path("id").asText();
        assertThat(own).isEqualTo(ann.client().get("/api/files/" + id).ok());
        assertThat(own.path("uploadedBy").asText()).isEqualTo(ann.id());
        ann.client().post(route, Map.of("put", "x".repeat(100))).expectError(403, "FORBIDDEN", "createRule");
        stranger.post(route, Map.of("put", "theirs")).expect(401);
        assertThat(stranger.post(route, Map.of("put", "theirs", "asAdmin", true))
                        .at("/uploadedBy")
                        .isNull())
                .isTrue();

        assertThat(ann.client().post(route, Map.of("get", id)).text()).isEqualTo("mine");
        stranger.post(route, Map.of("get", id)).expectError(404, "NOT_FOUND");
        stranger.post(route, Map.of("sign", id)).expectError(404, "NOT_FOUND");
        assertThat(stranger.post(route, Map.of("get", id, "asAdmin", true)).text())
                .isEqualTo("mine");
        assertThat(stranger.get(ann.client()
                                .post(route, Map.of("sign", id))
                                .at("/url")
                                .asText())
                        .text())
                .isEqualTo("mine");
    }

    @Test
    void whatAnUploadWouldRefuseIsRefused() {
        JsonNode refusals = shop.run("""
                const refused = {filename: "refused"};
                const attempts = [
                  () => ctx.files.put(new Uint8Array(4e6), refused),
                  () => ctx.files.put(new ReadableStream({pull: (to) => to.enqueue(new Uint8Array(1e5))}), refused),
                  () => ctx.files.put("x", {filename: "refused.png"}),
                  () => ctx.files.put("x", {name: "refused"}),
                  () => ctx.files.put("x", {...refused, folder: crypto.randomUUID()}),
                  () => ctx.files.put({}, refused),
                  () => ctx.files.put(new ReadableStream({start: (to) => to.enqueue(new Uint8Array(9)), pull: (to) => to.error(0)}), refused),
                  () => ctx.files.get("no id"),
                  async () => ctx.files.sign((await ctx.files.put("x")).id, {expiresIn: 1e9}),
                ];
                return Promise.all(attempts.map((attempt) => attempt().catch((error) => error.code ?? error.name)));""").ok();

        assertThat(refusals.valueStream().map(JsonNode::asText))
                .containsExactly(
                        "PAYLOAD_TOO_LARGE",
                        "PAYLOAD_TOO_LARGE",
                        "UNSUPPORTED_MEDIA_TYPE",
                        "UNKNOWN_FIELD",
                        "FOREIGN_KEY_VIOLATION",
                        "TypeError",
                        "SCRIPT_FAILED",
                        "NOT_FOUND",
                        "LIMIT_EXCEEDED");
        assertThat(named("refused")).isZero();
    }

    @Test
    @Tag(TestStore.EVERY_STORE)
    void aBeforeHooksFileIsPartOfItsWrite() {
        shop.admin.post("/api/table_definition", """
                {"name": "orders", "columns": [{"name": "code", "type": "varchar"}, {"name": "receipt", "type": "file"}],
                 "uniques": [["code"]]}""").ok();
        String hook = shop.hook("orders", "beforeCreate", """
                const file = await ctx.files.put(ctx.record.code, {filename: "receipt.txt"});
                if (await (await ctx.files.get(file.id)).text() !== ctx.record.code) ctx.fail(500, "It reads otherwise.");
                ctx.record.receipt = file.id;""");
        shop.admin.patch(hook, Map.of("timeoutMs", 30_000)).ok();
        String orders = "/api/collections/orders/records";

        List<Response> created = Calls.atOnce(12, n -> shop.admin.post(orders, Map.of("code", "order " + n)));
        shop.admin.post(orders, Map.of("code", "order 1")).expectError(409, "UNIQUE_VIOLATION");

        assertThat(created)
                .allSatisfy(order -> assertThat(shop.admin
                                .get("/api/assets/" + order.ok().path("receipt").asText())
                                .text())
                        .isEqualTo(order.at("/code").asText()));
        assertThat(named("receipt.txt")).isEqualTo(12);
    }

    @Test
    void aTransactionsFileIsUndoneWithItAndAnotherIsNot() {
        shop.run("""
                const beside = ctx.files.put("x", {filename: "beside.txt"});
                await ctx.db.transaction(async () => {
                  await ctx.files.sign((await ctx.files.put("x", {filename: "inside.txt"})).id);
                  throw new RangeError();
                }).catch((error) => { if (!(error instanceof RangeError)) throw error });
                await beside;""").ok();

        assertThat(List.of(named("beside.txt"), named("inside.txt"))).containsExactly(1, 0);
    }

    @Test
    void aHookOnFilesThatStoresAFileEnds() {
        String hook =
                shop.hook("file_definition", "beforeCreate", "await ctx.files.put('x', {filename: 'endless.txt'})");
        try {
            assertThat(Form.ofText("first").send(server.admin()).text()).contains("more than 8 times");
        } finally {
            shop.admin.delete(hook).ok();
        }
        assertThat(named("endless.txt")).isZero();
    }

    private static int named(String filename) {
        return server.admin()
                .get(FILES, "filter", "filename ~ '" + filename + "'")
                .at("/totalItems")
                .asInt();
    }
}
