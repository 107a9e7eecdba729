package dev.plinth.e2e.scripts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.RawConnection;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Routes that take a {@code Request}, give a {@code Response}, and {@code fetch} from a receiver on loopback. */
class HttpFunctionsTest {
    private static final Vertx VERTX = Vertx.vertx();

    /** Each test answers the requests that it causes. */
    private static final BlockingQueue<Received> RECEIVED = new LinkedBlockingQueue<>();

    private static final String RECEIVER = "http://127.0.0.1:"
            + VERTX.createHttpServer()
                    .requestHandler(
                            request -> request.body().onSuccess(body -> RECEIVED.add(new Received(request, body))))
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();

    @AutoClose
    private static final TestServer SERVER =
            TestServer.likeShared().with("OUTBOUND_ALLOW", "127.0.0.1").start();

    private static final Workshop SHOP = new Workshop(SERVER);

    private record Received(HttpServerRequest request, Buffer body) {
        HttpServerResponse response() {
            return request.response();
        }
    }

    @AfterAll
    static void stop() {
        VERTX.close().await();
    }

    @Test
    void realPackagesWork() throws Exception {
        Map<String, String> variables = Map.of(
                "PLINTH_URL", SERVER.url().toString(),
                "PLINTH_ADMIN_TOKEN", SERVER.adminUser().token(),
                "PLINTH_DATABASE", SHOP.database);

        String report = NodeProject.installed("tests/clients").run(variables, "npm", "run", "test:functions");

        assertThat(report).contains("stripe verifies", "zod, jose", "openai streams", "pass 3");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            application/json         | 7b0d0a20202261223a20312e300d0a7d
            application/octet-stream | 7bff00fe80
            application/x-ndjson     | 7b7d0a7b7d0a
            text/csv                 | efbbbf612c620d0ae40d0a
            """)
    void aRequestHasTheExactBytesOfItsBody(String type, String hex) {
        String route = SHOP.route("""
                const {method, url, headers} = ctx.request;
                return new Response(await ctx.request.bytes(),
                  {headers: {seen: [method, url, headers.get("content-type"), headers.has("authorization")].join(" ")}});""");

        Response echo = SHOP.admin
                .withContentType(type)
                .post(route + "?a=%C3%BC", HexFormat.of().parseHex(hex))
                .expect(200);

        assertThat(HexFormat.of().formatHex(echo.bytes())).isEqualTo(hex);
        assertThat(echo.header("seen"))
                .hasValue("POST " + SERVER.url().resolve(route) + "?a=%C3%BC " + type + " false");
    }

    @Test
    void aResponseHasItsOwnStatusHeadersAndBody() {
        String route = SHOP.route("""
                const headers = [["set-cookie", "a=1"], ["set-cookie", "b=2"], ["content-length", "1"], ["content-type", "text/csv"]];
                return {
                  csv: () => new Response("a,b\\r\\n", {status: 201, headers}),
                  away: () => Response.redirect("https://example.com/paid", 303),
                  none: () => new Response(null, {status: 204}),
                  broken: () => Response.error(),
                  control: () => new Response("", {headers: {a: "\\x01"}}),
                  text: () => ctx.body,
                }[ctx.query.kind]();""");

        try (RawConnection client = post(route + "?kind=csv")) {
            assertThat(client.readThrough("a,b\r\n"))
                    .contains(
                            "201",
                            "set-cookie: a=1\r\n",
                            "set-cookie: b=2\r\n",
                            "content-length: 5\r\n",
                            "text/csv",
                            "nosniff");
        }
        assertThat(SHOP.admin.post(route + "?kind=away", "{}").expect(303).header("location"))
                .hasValue("https://example.com/paid");
        assertThat(SHOP.admin.post(route + "?kind=none", "{}").expect(204).bytes())
                .isEmpty();
        SHOP.admin.post(route + "?kind=broken", "{}").expectError(500, "SCRIPT_FAILED", "200 to 599");
        SHOP.admin.post(route + "?kind=control", "{}").expectError(500, "SCRIPT_FAILED", "control character");
        assertThat(SHOP.admin
                        .withContentType("text/plain")
                        .post(route + "?kind=text", "Grüße")
                        .text())
                .isEqualTo("\"Grüße\"");
        SHOP.admin.post(route + "?kind=text", "{broken").expect(400);
    }

    @Test
    void aStreamGoesNoFasterThanItsClientAndEndsWhenThatGoes() throws Exception {
        AtomicLong sent = new AtomicLong();
        CompletableFuture<Void> closed = new CompletableFuture<>();
        try (RawConnection client = post(SHOP.route("return fetch('%s')".formatted(RECEIVER)))) {
            HttpServerResponse endless = next().response().setChunked(true).closeHandler(_ -> closed.complete(null));
            flood(endless, sent);
            assertThat(client.readThrough("\r\n\r\n")).contains("200", "transfer-encoding: chunked");

            Eventually.holds("the receiver is held up", () -> {
                long before = sent.get();
                Thread.sleep(300);
                return sent.get() == before;
            });
            assertThat(sent.get()).isLessThan(100 << 20);
        }
        closed.get(1, TimeUnit.MINUTES);
    }

    @Test
    void aSilentStreamHasItsHeadAtOnceAndIsToldWhenItsClientGoes() {
        Workshop shop = new Workshop(SERVER);
        String route = shop.route("""
                const {signal} = ctx.request;
                const cancel = async () => ctx.db.collection("marks").create({text: `left ${await null ?? signal.aborted}`});
                return new Response(new ReadableStream({cancel}), {headers: {"content-type": "text/event-stream"}});""");

        try (RawConnection client = post(
                route,
                "x-dbname: " + shop.database,
                "Authorization: " + SERVER.adminUser().token())) {
            assertThat(client.readThrough("\r\n\r\n")).contains("200", "text/event-stream");
        }

        Eventually.passes(() -> assertThat(shop.values(Workshop.MARKS, "text")).containsExactly("left true"));
    }

    @Test
    void aStreamOutlastsTheTimeoutAndABrokenOneNeverLooksWhole() {
        String route = SHOP.route("""
                return new Response(ReadableStream.from((async function* () {
                  yield "begun";
                  await new Promise((resolve) => setTimeout(resolve, 2100));
                  yield "late";
                  throw new Error("It broke off");
                })()));""", 2_000);

        try (RawConnection client = post(route)) {
            assertThat(client.readUntilClosed()).contains("begun", "late").doesNotEndWith("0\r\n\r\n");
        }
        Eventually.passes(
                () -> assertThat(logged(route)).singleElement().asString().contains("line 5: Error: It broke off"));
    }

    @Test
    void fiveHundredWaitingCallsHoldUpNoOther() throws InterruptedException {
        String route = SHOP.route(
                "return (await (ctx.query.old ? ctx.fetch : fetch)('%s')).text()".formatted(RECEIVER), 60_000);
        List<RawConnection> clients = IntStream.range(0, 500)
                .mapToObj(n -> post(route + (n % 2 == 0 ? "?old=1" : "")))
                .toList();
        try {
            List<Received> held = new ArrayList<>();
            while (held.size() < clients.size()) {
                held.add(next());
            }

            assertThat(SHOP.run("return 1").text()).isEqualTo("1");
            CompletableFuture<Response> another = start(route);
            next().response().end("another");
            assertThat(another.join().text()).isEqualTo("\"another\"");

            held.forEach(received -> received.response().end("late"));
            assertThat(clients)
                    .allSatisfy(
                            client -> assertThat(client.readThrough("\"late\"")).startsWith("HTTP/1.1 200"));
        } finally {
            clients.forEach(RawConnection::close);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ctx.fetch", "fetch"})
    void aFetchEndsWithItsFunctionsTime(String fetch) throws Exception {
        CompletableFuture<Response> answer = start(SHOP.route("await %s('%s')".formatted(fetch, RECEIVER), 1_500));
        CompletableFuture<Void> closed = new CompletableFuture<>();
        next().response().closeHandler(_ -> closed.complete(null));

        answer.join().expectError(500, "SCRIPT_FAILED", "more than its 1500 ms");
        closed.get(1, TimeUnit.MINUTES);
    }

    @Test
    void callsOfTheContextTakeEffectInOrderEvenIfNoneIsAwaited() throws InterruptedException {
        Workshop shop = new Workshop(SERVER);
        String route = shop.route("""
                ctx.fetch("%1$s/first");
                ctx.db.collection("marks").create({text: "between"});
                ctx.fetch("%1$s/second");
                await fetch("%1$s/beside");""".formatted(RECEIVER));
        CompletableFuture<Response> answer =
                CompletableFuture.supplyAsync(() -> shop.admin.post(route, "{}"), Thread::startVirtualThread);

        List<Received> together = List.of(next(), next());
        assertThat(together)
                .extracting(received -> received.request().path())
                .containsExactlyInAnyOrder("/first", "/beside");
        assertThat(shop.values(Workshop.MARKS, "text")).isEmpty();
        together.forEach(received -> received.response().end());
        Received second = next();
        assertThat(shop.values(Workshop.MARKS, "text")).containsExactly("between");
        second.response().end();

        answer.join().expect(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ".catch(() => {})", ".catch(() => null.a)"})
    void aHooksRefusedWriteQuotesNoSecret(String handling) {
        Workshop shop = new Workshop(SERVER);
        shop.admin
                .put("/api/functions/secrets/QUOTED", Map.of("value", "hush-hush"))
                .expect(204);
        shop.hook(
                "notes",
                "beforeCreate",
                "await ctx.db.asAdmin().collection('notes').create({count: ctx.env.QUOTED})" + handling);

        Response refused = SERVER.anonymous().inDatabase(shop.database).post(Workshop.NOTES, "{}");

        assertThat(refused.expectError(400, "INVALID_VALUE", "***").text()).doesNotContain("hush");
    }

    @Test
    void fetchBehavesAsTheStandardSays() throws Exception {
        CompletableFuture<Response> answer = start(SHOP.route("""
                const url = "%s";
                const sent = await fetch(url + "/a?q=[x|y]#no", {method: "PUT", body: new Uint8Array([255, 0]), headers: {"content-length": "9"}});
                const manual = await fetch(url, {redirect: "manual"});
                const refused = await fetch(url, {redirect: "error"}).catch((error) => error);
                const stop = new AbortController();
                const endless = await fetch(url, {signal: stop.signal});
                stop.abort("enough");
                return [sent.status, sent.redirected, sent.url.slice(url.length), sent.headers.getSetCookie(), await sent.text(),
                  manual.status, refused.name, await endless.text().catch((reason) => reason)];""".formatted(RECEIVER)));

        Received first = next();
        assertThat(first.request().uri()).isEqualTo("/a?q=%5Bx%7Cy%5D");
        first.response().setStatusCode(307).putHeader("location", "/b").end();
        Received second = next();
        assertThat(second.body().getBytes()).containsExactly(255, 0);
        second.response()
                .setStatusCode(201)
                .putHeader("set-cookie", List.<String>of("a=1", "b=2"))
                .putHeader("content-encoding", "gzip")
                .end(gzip("zipped"));
        next().response().setStatusCode(302).putHeader("location", "/c").end();
        next().response().setStatusCode(302).putHeader("location", "/c").end();
        next().response().setChunked(true).write("more follows");

        assertThat(answer.join().text())
                .isEqualTo("[201,true,\"/b\",[\"a=1\",\"b=2\"],\"zipped\",302,\"TypeError\",\"enough\"]");
    }

    @Test
    void onlyAdminsAndTheLogAreShownWhatAScriptThrew() {
        Workshop shop = new Workshop(SERVER);
        shop.hook("marks", "beforeCreate", "throw new Error('the key is swordfish')");
        String asAdmin = "await ctx.db.asAdmin().collection('marks').create({})";
        shop.hook("notes", "beforeCreate", asAdmin + ".catch(() => {})");
        Client anonymous = SERVER.anonymous().inDatabase(shop.database);
        Client user = SERVER.newUser().client().inDatabase(shop.database);

        for (String path :
                List.of(shop.route("throw new Error('the key is swordfish')"), shop.route(asAdmin), Workshop.NOTES)) {
            for (Client client : List.of(anonymous, user)) {
                Response refused = client.post(path, "{}").expectError(500, "SCRIPT_FAILED", "id of this request");
                assertThat(refused.text()).doesNotContain("swordfish");
                String filter = "message ~ 'swordfish' && message ~ '"
                        + refused.at("/requestId").asText() + "'";
                Eventually.passes(() -> assertThat(shop.admin
                                .get("/api/functions/logs", "filter", filter)
                                .at("/items"))
                        .isNotEmpty());
            }
            shop.admin.post(path, "{}").expectError(500, "SCRIPT_FAILED", "line 1: Error: the key is swordfish");
        }
        assertThat(anonymous
                        .post("/graphql", Map.of("query", "mutation { create_notes(input: {}) { id } }"))
                        .text())
                .contains("SCRIPT_FAILED")
                .doesNotContain("swordfish");
    }

    private static Received next() throws InterruptedException {
        Received received = RECEIVED.poll(1, TimeUnit.MINUTES);
        assertThat(received).as("a request to the receiver").isNotNull();
        return received;
    }

    private static CompletableFuture<Response> start(String route) {
        return CompletableFuture.supplyAsync(() -> SHOP.admin.post(route, "{}"), Thread::startVirtualThread);
    }

    private static RawConnection post(String path, String... headers) {
        String[] all = Stream.concat(Stream.of("Content-Length: 0"), Stream.of(headers))
                .toArray(String[]::new);
        return new RawConnection(SERVER.url()).send(RawConnection.head("POST " + path, all));
    }

    private static List<String> logged(String route) {
        return SHOP.admin
                .get("/api/functions/logs", "filter", "script ~ '" + route.substring("/api".length()) + "'")
                .at("/items")
                .findValuesAsText("message");
    }

    private static void flood(HttpServerResponse response, AtomicLong sent) {
        response.write(Buffer.buffer(new byte[64 * 1024])).onSuccess(_ -> {
            sent.addAndGet(64 * 1024);
            VERTX.runOnContext(_ -> flood(response, sent));
        });
    }

    private static Buffer gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream zipped = new GZIPOutputStream(bytes)) {
            zipped.write(text.getBytes(UTF_8));
        }
        return Buffer.buffer(bytes.toByteArray());
    }
}
