package dev.plinth.e2e.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.monitoring.SpanCollector.Collected;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(TestStore.EVERY_STORE)
class StatementSpansTest {
    private static final String NOTES = "/api/collections/notes/records";
    private static final String TEXT = "db.query.text";

    private static SpanCollector collector;
    private static TestServer server;

    private record Statement(String call, String text, Collected span) {}

    @BeforeAll
    static void start() throws IOException {
        TestStore.current().assumeIs("postgres", "pgbouncer", "pgbouncer-session", "mariadb", "mysql");
        collector = new SpanCollector();
        server = collector.receivingFrom(TestServer.create()).start();
        server.admin().post("/api/table_definition", """
                {"name": "notes", "columns": [{"name": "body", "type": "varchar"}], "uniques": [["body"]]}""").ok();
        server.admin().post(NOTES, Map.of("body", "first")).ok();
    }

    @AfterAll
    static void stop() {
        if (server != null) {
            server.close();
            collector.close();
        }
    }

    @Test
    void readsThatRunTogetherEachHaveTheirOwnStatement() {
        List<String> traces = IntStream.range(0, 8)
                .parallel()
                .mapToObj(_ -> traced(client -> client.get(NOTES + "/1").ok()))
                .toList();

        traces.forEach(trace -> assertThat(statements(trace))
                .filteredOn(statement -> statement.text().contains("\"notes\""))
                .singleElement()
                .satisfies(statement -> {
                    assertThat(statement.call()).isEqualTo("query.get");
                    assertThat(statement.span().name()).isEqualTo("SELECT");
                    assertThat(statement.span().attributes()).containsKeys("db.system", "db.namespace");
                }));
    }

    @Test
    void aTransactionOnAVirtualThreadIsUnderItsCall() {
        String trace = traced(
                client -> client.patch(NOTES + "/1", Map.of("body", "second")).ok());

        assertThat(statements(trace))
                .filteredOn(statement -> statement.call().equals("query.write"))
                .anyMatch(statement -> statement.text().matches("(?s).*UPDATE .*\"notes\".*"))
                .anyMatch(statement -> statement.text().contains("COMMIT"));
    }

    /** The statement is sent later, from an event loop, once the pool has a connection for it. */
    @Test
    void aReadThatAVirtualThreadBeginsIsUnderItsCall() {
        String trace = traced(client -> client.get("/api/admin/secrets").ok());

        assertThat(statements(trace)).anyMatch(statement -> statement.call().equals("query.encryption-key"));
    }

    @Test
    void aStatementThatAVirtualThreadGivesStraightToAPoolIsUnderItsCall() {
        String trace = traced(client -> client.get("/api/realtime/groups").ok());

        assertThat(statements(trace)).anyMatch(statement -> statement.call().equals("query.changes.status"));
    }

    @Test
    void noSpanHoldsAValueOrAToken() {
        String manyValues = IntStream.range(0, 70)
                .mapToObj(number -> "\"hush" + number + "\"")
                .collect(joining(",", "{\"body\":{\"_in\":[", "]}}"));
        String trace = traced(client -> {
            client.post(NOTES, Map.of("body", "hush")).ok();
            client.post(NOTES, Map.of("body", "hush")).expect(409);
            client.get("/api/notes", "filter", manyValues).ok();
            client.get("/hush/path", "token", "hush").expect(404);
            client.post("/api/table_definition", """
                    {"name": "drafts", "columns": [{"name": "body", "type": "varchar", "defaultValue": "hush"}]}""").ok();
        });

        assertThat(statements(trace))
                .anyMatch(statement -> statement.span().attributes().containsKey("error.type"))
                .anyMatch(statement -> statement.text().matches("(?s).*CREATE TABLE.*DEFAULT.*"));
        assertThat(collector.spans().stream().map(Collected::whole).collect(joining()))
                .doesNotContain(
                        "hush",
                        HexFormat.of().formatHex("hush".getBytes(UTF_8)),
                        server.adminUser().token(),
                        TestServer.PASSWORD);
    }

    /** The relay numbers the event of each write, but for no request. */
    @Test
    void everySpanBelongsToARequestOrIsAStatementUnderOne() {
        String trace =
                traced(client -> client.post(NOTES, Map.of("body", "relayed")).ok());
        Eventually.passes(
                () -> assertThat(server.admin().get("/metrics").text()).contains("plinth_outbox_entries 0\n"));

        assertThat(statements(trace))
                .isNotEmpty()
                .allMatch(statement -> statement.call().startsWith("query."));
        assertThat(collector.spans())
                .allMatch(span -> span.attributes().containsKey("plinth.request.id")
                        || (span.attributes().containsKey(TEXT)
                                && !span.parent().isEmpty()))
                .noneMatch(
                        span -> String.valueOf(span.attributes().get(TEXT)).matches("(?s).*DELETE FROM \\S*outbox.*"));
    }

    /** Gives the id of the trace, once its spans have arrived: they are sent in the order in which they end. */
    private static String traced(Consumer<Client> requests) {
        String trace = UUID.randomUUID().toString().replace("-", "");
        Client client = server.admin().withHeader("traceparent", "00-" + trace + "-00f067aa0ba902b7-01");
        requests.accept(client);
        client.get("/health").ok();
        Eventually.passes(() -> assertThat(collector.spans())
                .anyMatch(span -> span.trace().equals(trace) && span.name().equals("GET /health")));
        return trace;
    }

    private static List<Statement> statements(String trace) {
        List<Collected> spans = collector.spans().stream()
                .filter(span -> span.trace().equals(trace))
                .toList();
        Map<String, String> names = spans.stream().collect(toMap(Collected::id, Collected::name));
        return spans.stream()
                .filter(span -> span.attributes().containsKey(TEXT))
                .map(span -> new Statement(
                        names.getOrDefault(span.parent(), ""),
                        (String) span.attributes().get(TEXT),
                        span))
                .toList();
    }
}
