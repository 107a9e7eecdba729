package dev.plinth.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.cluster.ClusteredVertx;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.json.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The addresses that the manual promises, as a plain Vert.x member sees them. Whole bodies are compared. */
class PublicAddressesTest {
    private static TestServer server;
    private static Vertx program;

    private final String table = Scratch.name("notes");

    @BeforeAll
    static void start() {
        String port = Integer.toString(Scratch.freePort());
        Map<String, String> settings =
                new HashMap<>(Map.of("CLUSTER_MEMBERS", "127.0.0.1:" + port, "JWT_SECRET", TestCluster.SECRET));
        server = TestServer.create().with("CLUSTER_PORT", port);
        settings.forEach(server::with);
        server.start();
        settings.put("CLUSTER_PORT", Integer.toString(Scratch.freePort()));
        program = ClusteredVertx.start(
                        Vertx.builder(),
                        new VertxOptions().setEventLoopPoolSize(1),
                        ClusterSettings.from(new Settings(settings)).orElseThrow())
                .vertx();
    }

    @AfterAll
    static void stop() {
        program.close().await();
        server.close();
    }

    @BeforeEach
    void makeTable() {
        server.admin().post("/api/table_definition", """
                {"name": "%s", "columns": [{"name": "text", "type": "varchar"},
                  {"name": "price", "type": "decimal", "options": {"precision": 38, "scale": 20}}],
                 "uniques": [["text"]]}""".formatted(table)).ok();
    }

    @Test
    void recordsAreWrittenAndRead() {
        String shown = "\"options\": {\"fields\": \"id,text\"}";

        assertThat(call("records.create", "\"values\": {\"text\": \"a\"}, " + shown))
                .isEqualTo(json("{\"id\": 1, \"text\": \"a\"}"));
        assertThat(call("records.update", "\"id\": 1, \"values\": {\"text\": \"b\"}, " + shown))
                .isEqualTo(json("{\"id\": 1, \"text\": \"b\"}"));
        assertThat(call("records.get", "\"database\": \"default\", \"id\": \"1\", " + shown))
                .isEqualTo(json("{\"id\": 1, \"text\": \"b\"}"));
        assertThat(call("records.list", shown)).isEqualTo(json("""
                {"page": 1, "perPage": 30, "totalItems": 1, "totalPages": 1, "items": [{"id": 1, "text": "b"}]}"""));
        assertThat(call("records.delete", "\"id\": 1")).isEqualTo(json("{\"id\": 1}"));
        server.admin().get("/api/" + table + "/1").expect(404);
    }

    @Test
    void aBufferKeepsEveryDigit() {
        String price = "12345678901234567.89012345678901234567";
        Buffer request = Buffer.buffer("""
                {"table": "%s", "values": {"price": %s}, "options": {"fields": "price"}}""".formatted(table, price));

        Object reply = program.eventBus()
                .request("plinth.records.create", request)
                .await()
                .body();

        assertThat(reply).isInstanceOf(Buffer.class).asString().contains(price);
    }

    @Test
    void changesFollowAPositionAndAPollEndsWithTheFirst() {
        server.admin().post("/api/" + table, Map.of("text", "earlier")).ok();
        JsonObject now = call("changes.next", "\"wait\": 0");
        assertThat(now.getJsonArray("items")).isEmpty();

        Future<Message<JsonObject>> poll = program.eventBus()
                .request(
                        "plinth.changes.next",
                        body("\"after\": \"%s\", \"wait\": 20".formatted(now.getString("position"))));
        JsonObject created = call("records.create", "\"values\": {\"text\": \"later\"}");

        String id = now.getString("position").replaceFirst("-1$", "-2");
        assertThat(poll.await().body())
                .isEqualTo(JsonObject.of(
                        "position",
                        id,
                        "items",
                        List.of(JsonObject.of("id", id, "action", "create", "record", created))));
        assertThat(call("changes.next", "\"after\": \"0\"").getJsonArray("items"))
                .hasSize(2);
        assertThat(call("changes.next", "\"after\": \"" + id + "\""))
                .isEqualTo(JsonObject.of("position", id, "items", List.of()));
    }

    @Test
    void secretsAndInternalTablesStayHidden() {
        String users = "\"table\": \"user_definition\"";

        assertThat(call("records.list", users).encode())
                .contains(TestServer.ADMIN_EMAIL)
                .doesNotContain("argon2");
        assertThat(call("changes.next", users + ", \"after\": \"0\"").encode()).doesNotContain("argon2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            records.list   | "filter": "text = 'a'"     | 400 | UNKNOWN_FIELD   | "filter" is not known here
            records.list   | "options": "all"           | 400 | INVALID_VALUE   | must be an object
            records.list   | "table": "absent"          | 404 | TABLE_NOT_FOUND | absent
            records.get    | "options": {}              | 400 | INVALID_VALUE   | "id" is required
            records.get    | "id": 7                    | 404 | NOT_FOUND       | 7
            records.create | "options": {}              | 400 | INVALID_VALUE   | "values" is required
            changes.next   | "after": "yesterday"       | 400 | INVALID_VALUE   | "after" must be
            changes.next   | "after": "999999-1"        | 410 | GAP             | not one of
            changes.next   | "wait": 21                 | 400 | INVALID_VALUE   | from 0 to 20
            """)
    void aRefusalHasTheStatusAndTheErrorAsJson(String address, String keys, int status, String code, String part) {
        assertThatThrownBy(() -> call(address, keys)).isInstanceOfSatisfying(ReplyException.class, refusal -> {
            JsonObject error = json(refusal.getMessage());
            assertThat(refusal.failureCode()).isEqualTo(status);
            assertThat(error.fieldNames()).containsExactly("code", "message", "details");
            assertThat(error.getString("code")).isEqualTo(code);
            assertThat(error.getString("message")).contains(part);
        });
    }

    @Test
    void aBodyThatIsNoJsonObjectIsRefused() {
        for (Object body :
                new Object[] {null, "text", 1, Buffer.buffer("{"), Buffer.buffer("null"), Buffer.buffer("[]")}) {
            assertThatThrownBy(() -> program.eventBus()
                            .request("plinth.records.list", body)
                            .await())
                    .hasMessageContainingAll("INVALID_REQUEST", "must be the JSON object");
        }
    }

    @ParameterizedTest
    @CsvSource({"1, after its deadline", "soon, milliseconds since 1970"})
    void aWriteIsNotBegunAfterItsDeadline(String deadline, String reason) {
        DeliveryOptions late = new DeliveryOptions().addHeader("deadline", deadline);

        assertThatThrownBy(() -> program.eventBus()
                        .request("plinth.records.create", body("\"values\": {}"), late)
                        .await())
                .hasMessageContaining(reason);
        assertThat(call("records.list", "\"options\": {}").getInteger("totalItems"))
                .isZero();
    }

    private JsonObject call(String address, String keys) {
        return program.eventBus()
                .<JsonObject>request("plinth." + address, body(keys))
                .await()
                .body();
    }

    private JsonObject body(String keys) {
        return JsonObject.of("table", table).mergeIn(json("{" + keys + "}"));
    }

    private static JsonObject json(String text) {
        return new JsonObject(text);
    }
}
