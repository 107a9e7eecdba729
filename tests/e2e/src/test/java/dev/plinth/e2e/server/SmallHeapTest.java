package dev.plinth.e2e.server;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A request past a limit is refused by the limit's name, by a server that would end if it ran out of its 128 MB. */
class SmallHeapTest {
    private static final String RECORDS = "/api/collections/nodes/records";
    private static final int NEARLY_THE_LARGEST_BODY = 15 << 20;

    private static TestServer server;
    private static Client admin;

    @BeforeAll
    static void start() {
        server = TestServer.create()
                .inOwnProcess()
                .with("JAVA_TOOL_OPTIONS", "-Xmx128m -XX:+ExitOnOutOfMemoryError")
                .withSchemaFile("snapshot.json", """
                        {"nodes": {"columns": [{"name": "n", "type": "int"}, {"name": "doc", "type": "json"},
                           {"name": "point", "type": "vector", "options": {"dimensions": 2}}],
                          "relations": [{"propertyName": "up", "type": "many-to-one", "targetTable": "nodes"}]}}""")
                .start();
        admin = server.admin();
    }

    @AfterEach
    void stillServes() {
        assertThat(server.process().handle().isAlive())
                .as(server.process()::output)
                .isTrue();
        admin.get(RECORDS).ok();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void bodiesThatAreTooLargeEvenManyAtOnceAndOfUnstatedLength() {
        byte[] body = ("{\"doc\": \"" + "x".repeat(17 << 20) + "\"}").getBytes(StandardCharsets.UTF_8);
        try (ExecutorService senders = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Response>> answers = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> admin.post(
                                    RECORDS, BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body))),
                            senders))
                    .limit(8)
                    .toList();
            answers.forEach(answer -> assertThat(answer.join().status()).isIn(413, 503));
        }
        admin.post(RECORDS, body).expectError(413, "PAYLOAD_TOO_LARGE", "MAX_BODY_SIZE");
        admin.post(RECORDS, "{\"doc\": " + "[".repeat(100_000)).expectError(400, "LIMIT_EXCEEDED", "MAX_JSON_DEPTH");
    }

    @Test
    void filtersPathsAndPages() {
        expectLimit(admin.get(RECORDS, "filter", "n=1||".repeat(500) + "n=1"), "MAX_FILTER_TERMS");
        expectLimit(admin.get(RECORDS, "filter", "(".repeat(5_000) + "n=1" + ")".repeat(5_000)), "MAX_FILTER_DEPTH");
        String values =
                IntStream.rangeClosed(0, 10_000).mapToObj(Integer::toString).collect(joining(","));
        expectLimit(admin.get(RECORDS, "filter", "n IN (" + values + ")"), "MAX_IN_VALUES");
        expectLimit(admin.get(RECORDS, "expand", "up.".repeat(7) + "up"), "MAX_RELATION_DEPTH");
        expectLimit(admin.get(RECORDS, "perPage", 10_001), "MAX_PER_PAGE");
    }

    @Test
    void batchesAndVectors() {
        expectLimit(
                admin.post("/api/batch", Map.of("requests", Collections.nCopies(10_001, Map.of()))),
                "MAX_BATCH_OPERATIONS");
        Response wide = admin.post("/api/table_definition", """
                {"name": "wide", "columns": [{"name": "v", "type": "vector", "options": {"dimensions": 16001}}]}""");
        assertThat(wide.expect(400).text()).contains("MAX_VECTOR_DIMENSIONS");
    }

    /** Parsed, each would take many times the heap. */
    @ParameterizedTest
    @ValueSource(strings = {"{},", "[],", "1.5,", "\"a\","})
    void aBodyOfMillionsOfSmallValues(String item) {
        String items = "[" + item.repeat(NEARLY_THE_LARGEST_BODY / item.length()) + "0]";

        admin.post(RECORDS, "{\"doc\": " + items + "}").expectError(413, "PAYLOAD_TOO_LARGE", "more values");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/api/files", "/api/collections/nodes/import"})
    void aFileThatIsAnnouncedAsTooLargeIsNotWaitedFor(String path) throws IOException {
        try (Socket socket = new Socket(server.url().getHost(), server.url().getPort())) {
            socket.setSoTimeout(60_000);
            String head = """
                    POST %s HTTP/1.1\r
                    Host: localhost\r
                    Authorization: %s\r
                    Content-Type: multipart/form-data; boundary=b\r
                    Content-Length: %d\r
                    \r
                    """.formatted(path, server.adminUser().token(), 6L << 30);
            socket.getOutputStream().write(head.getBytes(StandardCharsets.UTF_8));

            assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 413");
        }
    }

    private static void expectLimit(Response answer, String setting) {
        answer.expectError(400, "LIMIT_EXCEEDED", setting);
    }
}
