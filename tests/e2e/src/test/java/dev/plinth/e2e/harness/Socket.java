package dev.plinth.e2e.harness;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A WebSocket client. What it receives waits in a queue; the close is a last message of type {@code CLOSED}. */
public final class Socket implements AutoCloseable {
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private final BlockingQueue<JsonNode> received = new LinkedBlockingQueue<>();
    private final Deque<JsonNode> events = new ArrayDeque<>();
    private final WebSocket socket;
    private volatile boolean reading = true;

    /** A refused upgrade is thrown with its {@code WebSocketHandshakeException} as the cause. */
    public Socket(URI server, String path, UnaryOperator<WebSocket.Builder> handshake) {
        socket = handshake
                .apply(HTTP.newWebSocketBuilder())
                .buildAsync(URI.create("ws://" + server.getAuthority() + path), new Listener())
                .join();
    }

    public static Socket realtime(TestServer server, String database, String token) {
        return new Socket(
                server.url(), Client.path("/api/realtime", "db", database, "auth", token), UnaryOperator.identity());
    }

    /** @param keysAndValues a message's, in turn */
    public synchronized Socket send(String type, Object... keysAndValues) {
        ObjectNode message = Json.object().put("type", type);
        for (int index = 0; index < keysAndValues.length; index += 2) {
            message.set((String) keysAndValues[index], Json.tree(keysAndValues[index + 1]));
        }
        return sendText(message.toString());
    }

    public synchronized Socket sendText(String text) {
        socket.sendText(text, true).join();
        return this;
    }

    /** Subscribes, and gives the SUBSCRIBED message. */
    public JsonNode subscribe(String collection, Object... keysAndValues) {
        return send(
                        "SUBSCRIBE",
                        Stream.concat(Stream.of("collection", collection), Stream.of(keysAndValues))
                                .toArray())
                .expect("SUBSCRIBED");
    }

    public JsonNode next() {
        try {
            return requireNonNull(received.poll(1, TimeUnit.MINUTES), "No message came.");
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(interrupted);
        }
    }

    public JsonNode expect(String type) {
        JsonNode message = next();
        assertThat(message.path("type").asText()).as("%s", message).isEqualTo(type);
        return message;
    }

    public void expectError(String code) {
        JsonNode error = expect("ERROR");
        assertThat(error.path("code").asText()).as("%s", error).isEqualTo(code);
    }

    /** The next event, however they were batched. */
    public JsonNode event() {
        if (events.isEmpty()) {
            expect("EVENT").path("events").forEach(events::add);
        }
        return events.remove();
    }

    /** The next events, each as its action and its record's id: {@code create 1}. */
    public List<String> events(int count) {
        return Stream.generate(this::event)
                .limit(count)
                .map(event -> event.path("action").asText() + " "
                        + event.at("/data/id").asText())
                .toList();
    }

    public void stopReading() {
        reading = false;
    }

    public void resumeReading() {
        reading = true;
        socket.request(1);
    }

    /** Drops the connection, as a crash would. */
    @Override
    public void close() {
        socket.abort();
        received.add(Json.object().put("type", "CLOSED"));
    }

    private final class Listener implements WebSocket.Listener {
        private final StringBuilder message = new StringBuilder();

        @Override
        public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
            message.append(part);
            if (last) {
                received.add(Json.read(message.toString()));
                message.setLength(0);
            }
            if (reading) {
                from.request(1);
            }
            return null;
        }

        @Override
        public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
            received.add(Json.object().put("type", "CLOSED").put("code", status).put("reason", reason));
            return null;
        }

        @Override
        public void onError(WebSocket from, Throwable failure) {
            received.add(Json.object().put("type", "CLOSED").put("reason", failure.toString()));
        }
    }
}
