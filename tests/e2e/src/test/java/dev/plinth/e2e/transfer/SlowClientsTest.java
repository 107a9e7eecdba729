package dev.plinth.e2e.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A client that stalls or leaves holds nothing for long. The server here allows one transfer of each kind. */
class SlowClientsTest {
    private static TestServer server;
    private static TransferTable table;

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .with("MAX_TRANSFERS", "1")
                .with("STREAM_IDLE_TIMEOUT", "2s")
                .with("MAX_FILE_SIZE", "2MB")
                .start();
        table = new TransferTable(server.admin(), "notes")
                .create("{\"createRule\":\"\",\"listRule\":\"\"}", "text:text");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aStalledUploadTimesOutAndFreesItsPlace() throws IOException {
        try (Socket stalled = begin("POST " + table.path("import"), "Content-Length: 1000\r\n\r\ntext\nhalf\n")) {
            Eventually.passes(() -> assertThat(spooled()).isOne());
            new TransferTable(server.anonymous(), "notes")
                    .load("text\nturned away")
                    .expectError(503, "OVERLOADED", "imports");
            table.load("text\nof another client").ok();

            assertThat(statusLine(stalled)).contains("400");
        }
        assertThat(spooled()).isZero();
        Eventually.passes(() -> new TransferTable(server.anonymous(), "notes")
                .load("text\nwhole")
                .ok());
        assertThat(table.count("text = 'half'")).isZero();
    }

    @Test
    void anUploadThatBreaksOffKeepsNothing() throws IOException {
        try (Socket _ = begin("POST " + table.path("import"), "Content-Length: 1000\r\n\r\ntext\nbroken\n")) {
            Eventually.passes(() -> assertThat(spooled()).isOne());
        }
        Eventually.passes(() -> assertThat(spooled()).isZero());
        assertThat(table.count("text = 'broken'")).isZero();
    }

    @Test
    void rightsAndSizeAreCheckedBeforeTheBodyComes() throws IOException {
        try (Socket closed = begin("POST /api/collections/role_definition/import", "Content-Length: 1000\r\n\r\n");
                Socket large = begin("POST " + table.path("import"), "Content-Length: 3000000\r\n\r\n")) {
            assertThat(statusLine(closed)).contains("401");
            assertThat(statusLine(large)).contains("413");
        }
    }

    @Test
    void aBodyOfUndeclaredLengthIsCutOffAtTheLimit() throws IOException {
        String chunk = "300000\r\n" + "x".repeat(0x300000) + "\r\n0\r\n\r\n";
        try (Socket endless = begin("POST " + table.path("import"), "Transfer-Encoding: chunked\r\n\r\n" + chunk)) {
            assertThat(statusLine(endless)).contains("413");
        }
    }

    @Test
    void anExportThatIsNotReadHoldsNoTransactionAndFreesItsPlace() throws IOException {
        for (int row = 0; row < 4; row++) {
            table.add(Json.object().put("text", "x".repeat(5_000_000)));
        }
        try (Socket unread = begin("GET " + table.path("export"), "\r\n")) {
            assertThat(statusLine(unread)).contains("200");
            TransferTable sameClient = new TransferTable(server.anonymous(), "notes");
            sameClient.export().expectError(503, "OVERLOADED", "exports");
            table.export("fields", "id").expect(200);

            Eventually.passes(() -> assertThat(
                            server.sql(
                                    "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'"))
                    .isEmpty());
            Eventually.passes(() -> sameClient.export("fields", "id").expect(200));
        }
    }

    private static long spooled() throws IOException {
        try (Stream<Path> files = Files.list(server.dataDirectory().resolve("transfers"))) {
            return files.count();
        }
    }

    private static Socket begin(String request, String rest) throws IOException {
        Socket socket = new Socket(server.url().getHost(), server.url().getPort());
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write((request + " HTTP/1.1\r\nHost: localhost\r\n" + rest).getBytes(UTF_8));
        return socket;
    }

    private static String statusLine(Socket socket) throws IOException {
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }
}
