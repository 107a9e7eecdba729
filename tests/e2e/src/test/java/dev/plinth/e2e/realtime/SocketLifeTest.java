package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.time.Instant;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Signing in on a socket, staying signed in, and keeping up. */
class SocketLifeTest {
    @AutoClose
    private static final TestServer SERVER = TestServer.create()
            .with("ALLOWED_ORIGINS", "https://app.example.com")
            .with("REALTIME_AUTH_TIMEOUT", "3s")
            .with("REALTIME_SLOW_CLIENT_TIMEOUT", "3s")
            .with("STREAM_MAX_LENGTH", "100")
            .start();

    @AutoClose
    private final Board board = new Board(SERVER);

    @Test
    void theUpgradeChecksTheTokenAndTheOrigin() {
        String path = "/api/realtime?auth=" + SERVER.adminUser().token();
        assertThat(upgradeStatus("/api/realtime?auth=nonsense", UnaryOperator.identity()))
                .isEqualTo(401);
        assertThat(upgradeStatus(path, handshake -> handshake.header("Origin", "https://other.example.com")))
                .isEqualTo(403);
        assertThat(upgradeStatus(path, handshake -> handshake.header("Origin", "https://app.example.com")))
                .isEqualTo(101);
        assertThat(upgradeStatus(
                        path,
                        handshake -> handshake.header("Origin", SERVER.url().toString())))
                .isEqualTo(101);
        SERVER.anonymous().get("/api/realtime").expectError(400, "INVALID_REQUEST", "WebSocket");
    }

    @Test
    void theTokenMayComeInAMessageAndWithoutOneTheSocketIsClosed() {
        try (Socket silent = Socket.realtime(SERVER, board.database, "");
                Socket late = Socket.realtime(SERVER, board.database, "")) {
            late.send("AUTH", "token", SERVER.adminUser().token()).subscribe("notes");
            silent.send("SUBSCRIBE", "collection", "notes").expectError("UNAUTHENTICATED");

            assertThat(silent.expect("CLOSED").path("code").asInt()).isEqualTo(4401);
            late.send("AUTH", "token", SERVER.newUser().token()).expectError("FORBIDDEN");
        }
    }

    @Test
    void aGraphQlSocketThatIsNeverInitialisedIsClosedWith4408() {
        try (Socket silent = graphQl("");
                Socket withToken = graphQl(SERVER.adminUser().token())) {
            assertThat(silent.expect("CLOSED").path("code").asInt()).isEqualTo(4408);
            assertThat(withToken.expect("CLOSED").path("code").asInt()).isEqualTo(4408);
        }
    }

    @Test
    void aGraphQlSocketWhoseRightsChangeIsClosedWithACodeThatClientsRetry() {
        User user = SERVER.newUser();
        try (Socket socket = graphQl(user.token())) {
            socket.send("connection_init").expect("connection_ack");

            SERVER.admin()
                    .patch("/api/user_definition/" + user.id(), Map.of("isAdmin", true))
                    .ok();

            assertThat(socket.expect("CLOSED").path("code").asInt()).isEqualTo(4403);
        }
    }

    @Test
    void aLogoutStopsDeliveryAndAFreshTokenResumesItWithNothingLost() {
        User user = SERVER.newUser();
        String fresh = SERVER.login(user.email(), user.password()).token();
        Socket socket = board.connect(user);
        socket.subscribe("notes");

        user.client().post("/api/auth/logout", "{}").ok();
        socket.expectError("INVALID_TOKEN");
        board.add(1);
        socket.send("PING").expect("PONG");

        assertThat(socket.send("AUTH", "token", fresh).events(1)).containsExactly("create 1");
    }

    @Test
    void aTokenThatExpiresEndsTheSocket() {
        Instant soon = Instant.now().plusSeconds(3);
        String token = SERVER.admin()
                .post("/api/auth/tokens", Map.of("name", "brief", "expiresIn", "3s"))
                .ok()
                .path("token")
                .asText();
        try (Socket socket = Socket.realtime(SERVER, board.database, token)) {
            socket.expectError("INVALID_TOKEN");
            assertThat(Instant.now()).isAfter(soon.minusSeconds(1));
            assertThat(socket.expect("CLOSED").path("code").asInt()).isEqualTo(4401);
        }
    }

    @Test
    void aClientThatStopsReadingIsClosedWithAReasonAndCanResume() {
        Socket slow = board.connect();
        String last = slow.subscribe("notes").path("position").asText();
        Socket healthy = board.connect();
        healthy.subscribe("notes");
        slow.stopReading();

        board.addMany(1_500, "x".repeat(10_000));
        assertThat(healthy.events(1_500)).isEqualTo(Board.creates(1, 1_500));
        Eventually.passes(
                () -> assertThat(SERVER.admin().get("/metrics").text()).contains("plinth_realtime_sockets 1\n"));

        slow.resumeReading();
        int received = 0;
        JsonNode message = slow.next();
        for (; message.has("events"); message = slow.next()) {
            received += message.path("events").size();
            last = message.path("events")
                    .get(message.path("events").size() - 1)
                    .path("id")
                    .asText();
        }
        assertThat(message.path("reason").asText()).contains("Too slow");
        Socket returned = board.connect();
        returned.subscribe("notes", "since", last);
        assertThat(returned.events(1_500 - received)).isNotEmpty().isEqualTo(Board.creates(received + 1, 1_500));
    }

    @Test
    void aClientThatAnswersNoPingIsDropped() {
        try (TestServer server =
                        TestServer.create().with("REALTIME_HEARTBEAT", "1s").start();
                Board quick = new Board(server)) {
            Socket alive = quick.connect();
            Socket gone = quick.connect();
            gone.stopReading();
            gone.send("PING").expect("PONG");

            Eventually.passes(
                    () -> assertThat(server.admin().get("/metrics").text()).contains("plinth_realtime_sockets 1\n"));
            alive.send("PING").expect("PONG");
        }
    }

    private static Socket graphQl(String token) {
        return new Socket(
                SERVER.url(), "/graphql?auth=" + token, handshake -> handshake.subprotocols("graphql-transport-ws"));
    }

    private static int upgradeStatus(String path, UnaryOperator<WebSocket.Builder> handshake) {
        try {
            new Socket(SERVER.url(), path, handshake).close();
            return 101;
        } catch (RuntimeException refused) {
            return ((WebSocketHandshakeException) refused.getCause())
                    .getResponse()
                    .statusCode();
        }
    }
}
