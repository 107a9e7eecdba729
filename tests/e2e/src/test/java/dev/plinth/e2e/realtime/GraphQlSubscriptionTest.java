package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.sqlclient.SqlConnection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class GraphQlSubscriptionTest {
    @AutoClose
    private final Board board = new Board(TestServer.shared());

    @AutoClose
    private final Socket socket = new Socket(
            board.server.url(),
            "/graphql?db=" + board.database,
            handshake -> handshake.subprotocols("graphql-transport-ws"));

    @Test
    void eventsFollowTheRulesAndCarryTheirRelations() {
        board.define("""
                {"name": "replies", "listRule": "open = true", "viewRule": "", "columns": [{"name": "open", "type": "boolean"}],
                 "relations": [{"propertyName": "note", "type": "many-to-one", "targetTable": "notes"}]}""");
        board.admin
                .patch("/api/table_definition/notes", Map.of("viewRule", "n = 1"))
                .ok();
        User user = board.server.newUser();
        socket.send("connection_init", "payload", Map.of("Authorization", "Bearer " + user.token()))
                .expect("connection_ack");
        subscribe("1", "subscription { r: replies_changes { action data { id note { n } } } }")
                .send("ping")
                .expect("pong");

        board.admin.post("/api/replies", Map.of("open", false)).ok();
        board.admin
                .post("/api/replies", Map.of("open", true, "note", Map.of("n", 1)))
                .ok();
        board.admin
                .post("/api/replies", Map.of("open", true, "note", Map.of("n", 2)))
                .ok();

        assertThat(socket.expect("next").at("/payload/data/r"))
                .isEqualTo(Json.read("{\"action\": \"create\", \"data\": {\"id\": 2, \"note\": {\"n\": 1}}}"));
        assertThat(socket.expect("next").at("/payload/data/r/data"))
                .isEqualTo(Json.read("{\"id\": 3, \"note\": null}"));
        user.client().post("/api/auth/logout", "{}").ok();
        assertThat(socket.expect("CLOSED").path("code").asInt()).isEqualTo(4403);
    }

    @Test
    void aBadOperationGetsAnErrorAndABrokenProtocolAClose() {
        initialise().expect("connection_ack");

        assertThat(subscribe("1", "subscription { nope_changes { id } }")
                        .expect("error")
                        .at("/payload/0/extensions/code")
                        .asText())
                .isEqualTo("UNKNOWN_FIELD");
        assertThat(subscribe("1", "subscription { notes_changes(since: \"0-1\") { id } }")
                        .expect("error")
                        .at("/payload/0/extensions/code")
                        .asText())
                .isEqualTo("GAP");
        assertThat(board.admin
                        .post("/graphql", Map.of("query", "subscription { notes_changes { id } }"))
                        .at("/errors/0/message")
                        .asText())
                .contains("WebSocket");
        subscribe("2", "subscription { notes_changes { id } }");
        assertThat(subscribe("2", "subscription { notes_changes { id } }")
                        .expect("CLOSED")
                        .path("code")
                        .asInt())
                .isEqualTo(4409);
    }

    @Test
    void anIdThatIsUsedAgainGetsNothingOfItsLastSubscription() {
        board.define("""
                {"name": "replies", "relations": [{"propertyName": "note", "type": "many-to-one", "targetTable": "notes"}]}""");
        initialise().expect("connection_ack");
        subscribe("1", "subscription { old: replies_changes { data { note { n } } } }")
                .send("ping")
                .expect("pong");
        board.admin
                .post(
                        "/api/collections/replies/import",
                        Collections.nCopies(900, Map.of("note", Json.object().nullNode())))
                .ok();
        socket.expect("next");

        socket.send("complete", "id", "1");
        subscribe("1", "subscription { notes_changes { action } }").send("ping");
        while (socket.next().path("type").asText().equals("next")) {
            // These were sent before the first one ended.
        }
        board.admin.post("/api/notes", Map.of("n", 1)).ok();

        assertThat(socket.expect("next").at("/payload/data").fieldNames())
                .toIterable()
                .containsExactly("notes_changes");
    }

    @Test
    void whenASocketClosesItsQueryIsCancelledAndItsMutationIsFinished() {
        String waiting = "SELECT FROM pg_locks WHERE NOT granted AND relation = '%s'::regclass";
        String notes = "\"plinth_db_" + board.database + "\".notes";
        SqlConnection locker = TestPostgres.connect(board.server.databaseUrl());
        try {
            locker.query("BEGIN; LOCK TABLE " + notes).execute().await();
            for (String operation : List.of(
                    "{ notes(filter: \"text ~ 'x'\") { data { id } } }",
                    "mutation { create_notes(input: {n: 7}) { id } }")) {
                Eventually.passes(() ->
                        assertThat(board.server.sql(waiting.formatted(notes))).isEmpty());
                try (Socket leaving = new Socket(
                        board.server.url(),
                        "/graphql?db=" + board.database + "&auth="
                                + board.server.adminUser().token(),
                        handshake -> handshake.subprotocols("graphql-transport-ws"))) {
                    leaving.send("connection_init").expect("connection_ack");
                    leaving.send("subscribe", "id", "1", "payload", Map.of("query", operation));
                    Eventually.passes(() -> assertThat(board.server.sql(waiting.formatted(notes)))
                            .hasSize(1));
                }
            }
            board.server.anonymous().get("/health").ok();
        } finally {
            locker.close().await();
        }

        Eventually.passes(
                () -> assertThat(board.admin.get("/api/notes").at("/data/0/n").asInt())
                        .isEqualTo(7));
    }

    @Test
    void aTokenIsRequired() {
        assertThat(socket.send("connection_init").expect("CLOSED").path("code").asInt())
                .isEqualTo(4403);
    }

    @Test
    void aDecimalVariableKeepsEveryDigit() {
        board.define("""
                {"name": "prices", "columns": [{"name": "amount", "type": "decimal", "options": {"precision": 20, "scale": 2}}]}""");
        initialise().expect("connection_ack");

        socket.sendText("""
                {"type": "subscribe", "id": "1", "payload": {"variables": {"amount": 12345678901234567.89},
                 "query": "mutation($amount: Decimal) { create_prices(input: {amount: $amount}) { amount } }"}}""");

        assertThat(socket.expect("next")
                        .at("/payload/data/create_prices/amount")
                        .decimalValue())
                .isEqualByComparingTo("12345678901234567.89");
    }

    @Test
    void anOperationNeedNotWaitForTheAcknowledgement() {
        initialise();
        subscribe("1", "{ notes { data { id } } }").expect("connection_ack");

        assertThat(socket.expect("next").path("payload"))
                .isEqualTo(Json.read("{\"data\": {\"notes\": {\"data\": []}}}"));
    }

    @Test
    void aPongDoesNotRepeatTheTokenAndABadTokenGetsNone() {
        initialise().expect("connection_ack");

        socket.send("ping", "payload", Map.of("token", board.server.adminUser().token()));
        assertThat(socket.next()).isEqualTo(Json.read("{\"type\": \"pong\"}"));
        socket.send("ping", "payload", Map.of("token", "made-up"));
        assertThat(socket.expect("CLOSED").path("code").asInt()).isEqualTo(4403);
    }

    @Test
    void whatIsNotJsonClosesTheSocket() {
        assertThat(socket.sendText("not json").expect("CLOSED").path("code").asInt())
                .isEqualTo(4400);
    }

    private Socket initialise() {
        return socket.send(
                "connection_init",
                "payload",
                Map.of("token", board.server.adminUser().token()));
    }

    private Socket subscribe(String id, String query) {
        return socket.send("subscribe", "id", id, "payload", Map.of("query", query));
    }
}
