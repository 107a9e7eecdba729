package dev.plinth.e2e.protection;

import static dev.plinth.e2e.harness.RawConnection.frame;
import static dev.plinth.e2e.harness.RawConnection.head;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.RawConnection;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A client that is too slow is closed on, and one that is slow but steady is not. The cases of a test wait together. */
class ReadDeadlinesTest {
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final String IMPORT = "POST /api/collections/notes/import";
    private static final URI MANAGEMENT = URI.create("http://127.0.0.1:" + Scratch.freePort());

    @AutoClose
    private static final TestServer SERVER = TestServer.create()
            .with("READ_TIMEOUT", "2s")
            .with("STREAM_IDLE_TIMEOUT", "2s")
            .with("MAX_BODY_SIZE", "1MB")
            .with("MANAGEMENT_PORT", Integer.toString(MANAGEMENT.getPort()))
            .withSchemaFile("snapshot.json", """
                    {"notes": {"columns": [{"name": "text", "type": "text"}], "listRule": "", "createRule": ""}}""")
            .start();

    @Test
    void whatStallsOrTricklesIsClosed() throws Exception {
        String socket = "/api/realtime?auth=" + SERVER.adminUser().token();
        String body = head("POST /api/notes", "Content-Length: 10000");
        String refused = head("POST /api/notes", "Content-Length: 1000000000");

        List<String> answers = together(List.of(
                () -> connect().readUntilClosed(),
                () -> connect().send("GET /hea").readUntilClosed(),
                () -> connect().send(body + "{").readUntilClosed(),
                () -> connect().send(head("GET /health") + "GET /hea").readUntilClosed(),
                () -> untilClosed(connect().send(refused), "x".repeat(10_000)),
                () -> untilClosed(connect().send("GET /health?"), "x".repeat(100)),
                () -> untilClosed(connect().send(body), " "),
                () -> untilClosed(connect().send(head(IMPORT, "Content-Length: 10000") + "text\n"), "x"),
                () -> untilClosed(connect().upgrade(socket).send(frame(0x81, 10_000)), " "),
                () -> new RawConnection(MANAGEMENT).send("GET /hea").readUntilClosed()));

        assertThat(answers.get(0)).isEmpty();
        assertThat(answers.get(1)).startsWith("HTTP/1.1 408").contains("REQUEST_TIMEOUT", "READ_TIMEOUT");
        assertThat(answers.get(2)).startsWith("HTTP/1.1 408").contains("MIN_BODY_RATE");
        assertThat(answers.get(3)).startsWith("HTTP/1.1 200").contains("HTTP/1.1 408");
        assertThat(answers.get(4)).startsWith("HTTP/1.1 413").doesNotContain("HTTP/1.1 408");
        assertThat(Metric.refusals(SERVER, "READ_TIMEOUT")).isEqualTo(9);
        assertThat(Metric.refusals(SERVER, "MAX_BODY_SIZE")).isOne();
        Client.at(MANAGEMENT).get("/health").ok();
    }

    @Test
    void whatIsSlowButSteadyOrIdleIsNot() throws Exception {
        int pieces = 50;
        String spaces = " ".repeat(999) + "\n";
        String length = "Content-Length: " + (pieces * spaces.length() + 13);

        List<String> answers = together(List.of(
                () -> steadily(head("POST /api/notes", length) + "{\"text\": \"a\"}", spaces, pieces),
                () -> steadily(head(IMPORT, length) + "text\nsteady\nx", "x".repeat(999) + "\n", pieces),
                () -> steadily(head("GET /health"), "", pieces)));

        assertThat(answers).allSatisfy(answer -> assertThat(answer).containsPattern("(?s)^HTTP/1.1 20.*HTTP/1.1 404"));
    }

    private static RawConnection connect() {
        return Scratch.closeAtExit(new RawConnection(SERVER.url()));
    }

    private static String untilClosed(RawConnection connection, String piece) throws InterruptedException {
        for (int sent = 0; connection.trySend(piece); sent++) {
            assertThat(sent).as("pieces that were taken").isLessThan(600);
            Thread.sleep(PAUSE);
        }
        return connection.readUntilClosed();
    }

    /** A second request follows on the same connection. */
    private static String steadily(String start, String piece, int pieces) throws InterruptedException {
        RawConnection connection = connect().send(start);
        for (int sent = 0; sent < pieces; sent++) {
            Thread.sleep(PAUSE);
            connection.send(piece);
        }
        return connection.send(head("GET /nothing", "Connection: close")).readUntilClosed();
    }

    private static List<String> together(List<Callable<String>> clients) throws InterruptedException {
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            return threads.invokeAll(clients).stream().map(Future::resultNow).toList();
        }
    }
}
