package dev.plinth.e2e.protection;

import static dev.plinth.e2e.harness.RawConnection.frame;
import static dev.plinth.e2e.harness.RawConnection.head;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.RawConnection;
import dev.plinth.e2e.harness.Signals;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import dev.plinth.testkit.database.TestStore;
import io.vertx.sqlclient.SqlConnection;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * One client tries to fill a server's 256 MB, and no deadline comes to its help. A bystander at the same address is served
 * meanwhile and afterwards. The process ends if it runs out of heap, and has only 96 MB of direct memory.
 */
class FloodsTest {
    private static final String NOTES = "/api/collections/notes/records";
    private static final URI MANAGEMENT = URI.create("http://127.0.0.1:" + Scratch.freePort());

    @AutoClose
    private static final TestServer SERVER = TestServer.create()
            .inOwnProcess()
            .with("JAVA_TOOL_OPTIONS", "-Xmx256m -XX:MaxDirectMemorySize=96m -XX:+ExitOnOutOfMemoryError")
            .with("READ_TIMEOUT", "10m")
            .with("REALTIME_AUTH_TIMEOUT", "10m")
            .with("REALTIME_SLOW_CLIENT_TIMEOUT", "10m")
            .with("MANAGEMENT_PORT", Integer.toString(MANAGEMENT.getPort()))
            .withSchemaFile("snapshot.json", """
                    {"notes": {"columns": [{"name": "text", "type": "text"}], "listRule": "", "createRule": ""},
                     "pages": {"columns": [{"name": "text", "type": "text"}], "viewRule": ""},
                     "locked": {"columns": [], "viewRule": ""}}""")
            .start();

    private static final User BYSTANDER = SERVER.newUser();

    private final List<RawConnection> flood = new ArrayList<>();

    @AfterEach
    void theServerIsWhole() {
        try {
            bystanderIsServed();
        } finally {
            flood.forEach(RawConnection::close);
        }
        Eventually.passes(() -> BYSTANDER
                .client()
                .post(NOTES + "?fields=id", "{\"text\": \"\"" + " ".repeat(12 << 20) + "}")
                .ok());
        assertThat(SERVER.process().output()).doesNotContain("OutOfMemoryError:", "OutOfDirectMemoryError", " ERROR ");
    }

    @Test
    void longRequestLinesThatStall() {
        String line = "GET /health?" + "x".repeat(250_000);
        open(2_500, connection -> connection.send(line));

        assertThat(flood.getFirst().readUntilClosed()).startsWith("HTTP/1.1 503");
        BYSTANDER
                .client()
                .get(NOTES, "padding", "x".repeat(200_000), "perPage", 1)
                .ok();
        assertThat(Metric.refusals(SERVER, "OVERLOADED")).isGreaterThan(2_000);
        assertThat(SERVER.process().output().lines())
                .filteredOn(logged -> logged.contains("Refused 127.0.0.1 with OVERLOADED"))
                .hasSizeBetween(1, 50);
    }

    @Test
    void longRequestLinesThatEndAndLeaveTheirConnectionsOpen() {
        String request = head("GET /health?" + "x".repeat(250_000));
        open(1_000, connection -> connection.send(request).readThrough("\r\n"));
    }

    @Test
    void aConnectionThatALongLineHasMadeHeavyIsNotOfferedForReuse() {
        try (RawConnection connection = new RawConnection(SERVER.url())) {
            assertThat(connection
                            .send(head("GET /health?" + "x".repeat(20_000)))
                            .readThrough("}"))
                    .doesNotContain("connection: close");
            assertThat(connection
                            .send(head("GET /health?" + "x".repeat(100_000)))
                            .readThrough("}"))
                    .startsWith("HTTP/1.1 200")
                    .contains("connection: close");
        }
    }

    @Test
    void thousandsOfTinyHeadersThatStall() {
        String headers = "GET /health HTTP/1.1\r\n" + "a:\r\n".repeat(4_000);
        open(1_000, connection -> connection.send(headers));
    }

    /** Netty lets go of a closed connection only after it has read from all the others that are ready. */
    @Test
    void thousandsOfTinyHeadersThatArriveInOneInstant() {
        // A long first line makes the next read large.
        open(1_000, connection -> connection.send("GET /health?" + "x".repeat(2_100) + " HTTP/1.1\r\n"));
        inOneInstant(() -> flood.forEach(connection -> connection.trySend("a:\r\n".repeat(4_000))));
        assertThat(flood.getFirst().readThrough("\r\n")).startsWith("HTTP/1.1 503");
    }

    @Test
    void loginBodiesThatStall() {
        String part = head("POST /api/auth/login", "Content-Length: 5000000") + ",".repeat(280_000);
        open(11, connection -> connection.send(part));
        String crumb = head("POST /api/auth/login", "Content-Length: 5000") + ",".repeat(2_000);
        open(300, connection -> connection.send(crumb));
        bystanderIsServed();

        Eventually.passes(() -> SERVER.anonymous()
                .post(NOTES + "?fields=id", Map.of("text", "x".repeat(3 << 20)))
                .ok());
    }

    /** Each takes the room of an earlier one, before the event loop comes to end that one. */
    @Test
    void thousandsOfBodiesThatArriveInOneInstant() {
        open(3_500, connection -> connection.send(head("POST " + NOTES, "Content-Length: 70000")));
        String part = "{\"text\": \"" + "x".repeat(60_000);
        inOneInstant(() -> flood.forEach(connection -> connection.trySend(part)));
        assertThat(flood.getFirst().readThrough("\r\n")).startsWith("HTTP/1.1 503");
    }

    /** They are answered through the pool, while their first statements still wait behind the lock. */
    @Test
    void largeReadsThatWereSentBehindOneOfALockedTable() {
        TestStore.current().assumeIs("postgres");
        SERVER.admin()
                .post("/api/collections/pages/records?fields=id", Map.of("text", "x".repeat(1_500_000)))
                .ok();
        open(240, connection -> connection.send(head("GET /health")).readThrough("}"));
        List<RawConnection> readers = flood.subList(16, flood.size());
        SqlConnection locker = TestPostgres.connect(SERVER.databaseUrl());
        try {
            locker.query("BEGIN; LOCK TABLE locked").execute().await();
            inOneInstant(() -> {
                flood.subList(0, 16)
                        .forEach(connection -> connection.send(head("GET /api/collections/locked/records/1")));
                readers.forEach(connection -> connection.send(head("GET /api/collections/pages/records/1")));
            });
            assertThat(readers)
                    .map(connection -> connection.readThrough("\r\n").strip())
                    .contains("HTTP/1.1 200 OK")
                    .isSubsetOf("HTTP/1.1 200 OK", "HTTP/1.1 503 Service Unavailable");
        } finally {
            locker.close().await();
        }
    }

    @Test
    void pipelinedRequestsWhoseAnswersAreNotRead() {
        String behindADownload = head("GET /openapi/swagger-ui-bundle.js").repeat(6)
                + head("GET /").repeat(2_000);
        open(200, connection -> connection.send(behindADownload));
    }

    @Test
    void aClientThatPipelinesDeeplyAndReadsGetsEveryAnswerInOrder() {
        String requests = IntStream.range(0, 300)
                .mapToObj(n -> n % 3 == 0
                        ? head("POST " + NOTES + "?fields=id", "X-Request-Id: r" + n, "Transfer-Encoding: chunked")
                                + "1\r\n \r\n".repeat(50) + "2\r\n{}\r\n0\r\n\r\n"
                        : head(n % 3 == 1 ? "GET /health" : "GET /ready", "X-Request-Id: r" + n))
                .collect(Collectors.joining());

        try (RawConnection connection = new RawConnection(SERVER.url())) {
            Thread.startVirtualThread(() -> connection.send(requests + head("GET /", "Connection: close")));

            assertThat(Pattern.compile("HTTP/1.1 20\\d [^{]*?x-request-id: r(\\d+)")
                            .matcher(connection.readUntilClosed())
                            .results()
                            .map(answer -> Integer.valueOf(answer.group(1))))
                    .isEqualTo(IntStream.range(0, 300).boxed().toList());
        }
    }

    @Test
    void webSocketFramesAndMessagesThatStall() {
        String partOfAFrame = frame(0x81, 250_000) + "x".repeat(249_000);
        String firstFragment = frame(0x01, 250_000) + "x".repeat(250_000);
        open(600, connection -> connection.upgrade("/api/realtime").send(partOfAFrame));
        open(600, connection -> connection.upgrade("/api/realtime").send(firstFragment));
    }

    @Test
    void socketsThatDoNotReadLargeEvents() {
        String path = "/api/realtime?auth=" + SERVER.newUser().token();
        String subscribe = "{\"type\": \"SUBSCRIBE\", \"collection\": \"notes\"}";
        open(
                60,
                connection -> connection
                        .upgrade(path)
                        .send(frame(0x81, subscribe.length()) + subscribe)
                        .readThrough("SUBSCRIBED"));
        String text = "x".repeat(6 << 20);

        try (Socket listener = Socket.realtime(SERVER, "default", BYSTANDER.token())) {
            listener.subscribe("notes");
            SERVER.admin().post(NOTES + "?fields=id", Map.of("text", text)).ok();

            assertThat(listener.event().at("/data/text").asText()).hasSameSizeAs(text);
        }
    }

    @Test
    void theLargestBodyIsStoredAndAnswered() {
        TestStore.current().assumeIs("postgres");
        String text = "x".repeat((16 << 20) - 100);

        Eventually.passes(() -> assertThat(BYSTANDER
                        .client()
                        .post(NOTES, Map.of("text", text))
                        .ok()
                        .path("text")
                        .asText())
                .hasSameSizeAs(text));
    }

    @Test
    void theManagementPort() {
        String line = "GET /health?" + "x".repeat(15_000);
        for (int count = 0; count < 1_000; count++) {
            flood.add(new RawConnection(MANAGEMENT).send(line));
        }

        assertThat(flood.getFirst().readUntilClosed()).isEmpty();
        Client.at(MANAGEMENT).get("/health").ok();
        assertThat(Metric.refusals(SERVER, "MANAGEMENT_PORT")).isPositive();
    }

    private void open(int count, Consumer<RawConnection> behaviour) {
        for (int opened = 0; opened < count; opened++) {
            RawConnection connection = new RawConnection(SERVER.url());
            flood.add(connection);
            behaviour.accept(connection);
            if (opened % 250 == 249) {
                bystanderIsServed();
            }
        }
    }

    /** The server is paused meanwhile, and so finds all of it waiting. */
    private static void inOneInstant(Runnable send) {
        long pid = SERVER.process().handle().pid();
        Signals.send("STOP", pid);
        try {
            send.run();
        } finally {
            Signals.send("CONT", pid);
        }
    }

    private static void bystanderIsServed() {
        assertThat(SERVER.process().handle().isAlive())
                .as(SERVER.process()::output)
                .isTrue();
        User again = SERVER.login(BYSTANDER.email(), BYSTANDER.password());
        try (Socket socket = Socket.realtime(SERVER, "default", again.token())) {
            socket.subscribe("notes");
            again.client().post(NOTES, Map.of("text", "x".repeat(100_000))).ok();
            assertThat(socket.event().path("action").asText()).isEqualTo("create");
        }
        again.client().get(NOTES, "fields", "id").ok();
    }
}
