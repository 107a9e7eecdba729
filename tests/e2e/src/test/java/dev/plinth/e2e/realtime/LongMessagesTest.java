package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.gateway.realtime.TextMessage;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Messages of several frames, whose borders fall inside characters. */
class LongMessagesTest {
    private static final String[] CHARACTERS = {"a", "é", "語", "😀", "😀", "\""};

    @AutoClose
    private final Board board = new Board(TestServer.shared());

    @ParameterizedTest
    @ValueSource(ints = {TextMessage.LONGEST_FRAME / 4, TextMessage.LONGEST_FRAME / 2, TextMessage.LONGEST_FRAME * 2})
    void eventsSnapshotsAndResultsArriveWhole(int characters) {
        String text = new Random(characters)
                .ints(characters, 0, CHARACTERS.length)
                .mapToObj(index -> CHARACTERS[index])
                .collect(Collectors.joining());
        String token = board.server.adminUser().token();
        board.define("""
                {"name": "essays", "columns": [{"name": "body", "type": "text"}]}""");
        try (Socket realtime = Socket.realtime(board.server, board.database, token);
                Socket graphQl = new Socket(
                        board.server.url(),
                        "/graphql?db=" + board.database,
                        handshake -> handshake.subprotocols("graphql-transport-ws"))) {
            realtime.subscribe("essays");
            graphQl.send("connection_init", "payload", Map.of("token", token)).expect("connection_ack");
            run(graphQl, "1", "subscription { essays_changes { data { body } } }")
                    .send("ping")
                    .expect("pong");

            board.admin.post("/api/essays", Map.of("body", text)).ok();

            assertHolds(realtime.event().at("/data/body"), text);
            assertHolds(graphQl.expect("next").at("/payload/data/essays_changes/data/body"), text);
            realtime.subscribe("essays", "snapshot", true);
            assertHolds(realtime.expect("SNAPSHOT").at("/items/0/body"), text);
            run(graphQl, "2", "{ essays { data { body } } }");
            assertHolds(graphQl.expect("next").at("/payload/data/essays/data/0/body"), text);
            graphQl.expect("complete");
        }
    }

    private static Socket run(Socket socket, String id, String query) {
        return socket.send("subscribe", "id", id, "payload", Map.of("query", query));
    }

    /** A failure does not print the texts. */
    private static void assertHolds(JsonNode value, String text) {
        assertThat(value.asText().equals(text)).as("the same text").isTrue();
    }
}
