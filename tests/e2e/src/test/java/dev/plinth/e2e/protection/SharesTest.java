package dev.plinth.e2e.protection;

import static dev.plinth.e2e.harness.RawConnection.head;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.RawConnection;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.net.http.WebSocketHandshakeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** One client takes all there is of something, and is refused more. Another at the same address is still served. */
class SharesTest {
    private static final String IMPORT = "/api/collections/notes/import";

    @AutoClose
    private static final TestServer SERVER = TestServer.create()
            .with("MAX_CONNECTIONS", "40")
            .with("REALTIME_MAX_SOCKETS", "8")
            .with("REALTIME_AUTH_TIMEOUT", "10m")
            .with("READ_TIMEOUT", "10m")
            .with("MAX_UPLOADS", "2")
            .with("SCRIPT_PROCESSES", "1")
            .withSchemaFile("snapshot.json", """
                    {"notes": {"columns": [{"name": "text", "type": "text"}], "listRule": "", "createRule": ""}}""")
            .start();

    private final User greedy = SERVER.newUser();
    private final List<AutoCloseable> held = new ArrayList<>();

    @AfterEach
    void letGo() throws Exception {
        for (AutoCloseable each : held) {
            each.close();
        }
        Eventually.passes(
                () -> assertThat(Metric.sum(SERVER, "plinth_realtime_sockets")).isZero());
    }

    @Test
    void imports() {
        for (int count = 0; count < 4; count++) {
            begin("POST " + IMPORT, "Content-Length: 1000").send("text\n");
        }
        Eventually.passes(() -> assertThat(
                        SERVER.dataDirectory().resolve("transfers").toFile().list())
                .hasSize(4));

        greedy.client().post(IMPORT, "text\nmore").expectError(503, "OVERLOADED", "imports");

        SERVER.admin().post(IMPORT, "text\nthe admin's").ok();
    }

    @Test
    void uploads() {
        SERVER.admin()
                .patch("/api/table_definition/file_definition", Map.of("createRule", ""))
                .ok();
        String type = "multipart/form-data; boundary=b";
        String start = "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.txt\"\r\n\r\nsome";
        String whole = start + "\r\n--b--\r\n";
        Eventually.passes(() -> {
            begin("POST /api/files", "Content-Type: " + type, "Content-Length: 1000")
                    .send(start);
            greedy.client().withContentType(type).post("/api/files", whole).expectError(503, "OVERLOADED", "uploads");
        });

        SERVER.admin().withContentType(type).post("/api/files", whole).ok();
    }

    @Test
    void scripts() {
        route("/wait", """
                if (ctx.body.quick) return 42;
                await ctx.db.collection('notes').create({text: 'waiting'});
                await new Promise(() => {});""");
        for (int count = 0; count < 3; count++) {
            begin("POST /api/wait", "Content-Length: 2").send("{}");
        }
        Eventually.passes(() -> assertThat(waiting()).isEqualTo(3));

        assertThat(SERVER.admin()
                        .post("/api/wait", "{\"quick\": true}")
                        .expect(200)
                        .text())
                .isEqualTo("42");
    }

    @Test
    void connections() {
        List<RawConnection> stalled = new ArrayList<>();
        for (int count = 0; count < 200; count++) {
            stalled.add(hold(new RawConnection(SERVER.url())).send(count % 2 == 0 ? "" : "GET /hea"));
        }

        try (RawConnection newcomer = new RawConnection(SERVER.url())) {
            assertThat(newcomer.send(head("GET /health")).readThrough("\r\n")).contains("200");
        }
        assertThat(stalled.getFirst().readUntilClosed()).contains("503", "MAX_CONNECTIONS");
    }

    @Test
    void socketsOfAnAccount() {
        for (int count = 0; count < 8; count++) {
            hold(Socket.realtime(SERVER, "default", greedy.token()));
        }
        assertThatThrownBy(() -> Socket.realtime(SERVER, "default", greedy.token()))
                .cause()
                .isInstanceOfSatisfying(
                        WebSocketHandshakeException.class,
                        refusal ->
                                assertThat(refusal.getResponse().statusCode()).isEqualTo(503));
        Socket late = hold(Socket.realtime(SERVER, "default", "")).send("AUTH", "token", greedy.token());
        assertThat(late.expect("CLOSED").path("code").asInt()).isEqualTo(1013);

        hold(Socket.realtime(SERVER, "default", ""))
                .send("AUTH", "token", SERVER.adminUser().token())
                .subscribe("notes");
    }

    @Test
    void socketsThatNeverSignIn() {
        for (int count = 0; count < 30; count++) {
            hold(new RawConnection(SERVER.url())).upgrade("/api/realtime");
        }

        hold(Socket.realtime(SERVER, "default", ""))
                .send("AUTH", "token", greedy.token())
                .subscribe("notes");
    }

    @Test
    void aRefusalIsCountedAtEveryDoorAndLoggedOnceUnderItsAccount() {
        String deep = "(".repeat(40) + "id = 1" + ")".repeat(40);
        Socket socket = hold(Socket.realtime(SERVER, "default", "")).send("AUTH", "token", greedy.token());
        Client client = greedy.client();

        String log = CapturedLog.during(() -> {
            socket.send("SUBSCRIBE", "collection", "notes", "filter", deep).expectError("LIMIT_EXCEEDED");
            client.get("/api/collections/notes/records", "filter", deep).expect(400);
            client.post("/graphql", Map.of("query", "{ notes(filter: \"" + deep + "\") { data { id } } }"));
            client.get("/api/collections/notes/records", "filter", "(").expect(400);
        });

        assertThat(Metric.refusals(SERVER, "MAX_FILTER_DEPTH")).isEqualTo(3);
        assertThat(log.lines().filter(line -> line.contains("MAX_FILTER_DEPTH")))
                .hasSizeLessThan(3)
                .first()
                .asString()
                .contains("Refused " + greedy.id() + " with LIMIT_EXCEEDED");
    }

    private RawConnection begin(String line, String... headers) {
        return hold(new RawConnection(SERVER.url()))
                .send(head(line, "Authorization: " + greedy.token(), String.join("\r\n", headers)));
    }

    private <T extends AutoCloseable> T hold(T opened) {
        held.add(opened);
        return opened;
    }

    private static void route(String path, String code) {
        SERVER.admin()
                .post(
                        "/api/route_definition",
                        Map.of("path", path, "method", "POST", "code", code, "rule", "", "timeoutMs", 60_000))
                .ok();
    }

    private static int waiting() {
        return SERVER.admin()
                .get("/api/collections/notes/records", "filter", "text = 'waiting'")
                .ok()
                .path("items")
                .size();
    }
}
