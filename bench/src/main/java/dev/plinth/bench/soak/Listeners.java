package dev.plinth.bench.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Subscribers to one table, and one member of a consumer group, which acknowledges what it gets. */
final class Listeners implements AutoCloseable {
    private static final int SUBSCRIBERS = 10;

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final WebSocketClient client = vertx.createWebSocketClient();
    private final AtomicLong events = new AtomicLong();
    private final String table;

    Listeners(URI server, String token, String table) {
        this.table = table;
        for (int index = 0; index < SUBSCRIBERS; index++) {
            listen(server, token, message("SUBSCRIBE"));
        }
        listen(server, token, message("SUBSCRIBE").put("group", "soak").put("window", 16));
    }

    /** Received by all together since the last call. It waits a moment for those on their way. */
    long takeEvents() {
        vertx.timer(1, TimeUnit.SECONDS).await();
        return events.getAndSet(0);
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private void listen(URI server, String token, ObjectNode subscription) {
        client.connect(server.getPort(), server.getHost(), "/api/realtime?auth=" + token)
                .compose(socket -> socket.textMessageHandler(text -> receive(socket, Json.read(text)))
                        .writeTextMessage(subscription.toString()))
                .await();
    }

    private void receive(WebSocket socket, JsonNode message) {
        for (JsonNode event : message.path("events")) {
            events.incrementAndGet();
            if (event.has("ackId")) {
                socket.writeTextMessage(message("ACK")
                        .put("group", "soak")
                        .put("id", event.path("ackId").asText())
                        .toString());
            }
        }
    }

    private ObjectNode message(String type) {
        return Json.object().put("type", type).put("collection", table);
    }
}
