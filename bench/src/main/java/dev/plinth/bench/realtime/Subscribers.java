package dev.plinth.bench.realtime;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketClientOptions;
import io.vertx.core.parsetools.RecordParser;
import java.net.URI;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Many subscribers to the table {@code messages} of one server, each on a connection of its own. */
final class Subscribers implements AutoCloseable {
    private static final int MOST = 100_000;
    private static final int CONNECTING_AT_ONCE = 50;

    final Receipts receipts = new Receipts();
    private final Vertx vertx =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true));
    private final WebSocketClient sockets = vertx.createWebSocketClient(new WebSocketClientOptions()
            .setMaxConnections(MOST)
            .setMaxFrameSize(1 << 20)
            .setMaxMessageSize(1 << 20));
    private final HttpClient streams =
            vertx.createHttpClient(new HttpClientOptions(), new PoolOptions().setHttp1MaxSize(MOST));

    void addToPlinth(int count, URI server, String token) {
        add(
                count,
                subscribed -> sockets.connect(server.getPort(), server.getHost(), "/api/realtime?auth=" + token)
                        .onComplete(
                                socket -> {
                                    socket.textMessageHandler(message -> {
                                        subscribed.tryComplete();
                                        receipts.scan(message);
                                    });
                                    socket.writeTextMessage("{\"type\":\"SUBSCRIBE\",\"collection\":\"messages\"}");
                                },
                                subscribed::fail));
    }

    /** Its realtime is server-sent events; the first names the client, which then says what it wants by a POST. */
    void addToPocketBase(int count, URI server, String token) {
        add(
                count,
                subscribed -> streams.request(realtime(server, HttpMethod.GET))
                        .compose(request -> request.send()
                                .onSuccess(response -> response.handler(RecordParser.newDelimited("\n\n", event -> {
                                    String text = event.toString();
                                    receipts.scan(text);
                                    if (text.contains("PB_CONNECT")) {
                                        ObjectNode wanted = (ObjectNode) Json.read(text.substring(text.indexOf('{')));
                                        wanted.putArray("subscriptions").add("messages");
                                        streams.request(realtime(server, HttpMethod.POST)
                                                        .putHeader("Authorization", token)
                                                        .putHeader("Content-Type", "application/json"))
                                                .compose(post -> post.send(wanted.toString()))
                                                .<Void>mapEmpty()
                                                .onComplete(subscribed);
                                    }
                                }))))
                        .onFailure(subscribed::fail));
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private void add(int count, Consumer<Promise<Void>> connect) {
        Context context = vertx.getOrCreateContext();
        for (int added = 0; added < count; added += CONNECTING_AT_ONCE) {
            List<Promise<Void>> wave = Stream.generate(Promise::<Void>promise)
                    .limit(Math.min(CONNECTING_AT_ONCE, count - added))
                    .toList();
            context.runOnContext(_ -> wave.forEach(connect));
            Future.all(wave.stream().map(Promise::future).toList()).await();
        }
    }

    private static RequestOptions realtime(URI server, HttpMethod method) {
        return new RequestOptions().setMethod(method).setAbsoluteURI(server + "/api/realtime");
    }
}
