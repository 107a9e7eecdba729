package dev.plinth.gateway.connection;

import dev.plinth.core.bus.Periodic;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.core.telemetry.Telemetry;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.RecvByteBufAllocator;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http1ServerConfig;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Puts a {@link Connection} on each connection of one HTTP server, and checks their deadlines. Belongs to one verticle. */
public final class Connections implements Handler<HttpConnection> {
    /** Netty's default reads 1 MB from a connection before it looks whether Vert.x has paused it. */
    private static final RecvByteBufAllocator READS =
            new AdaptiveRecvByteBufAllocator(64, 2_048, 32 * 1024).maxMessagesPerRead(1);

    private final ConnectionLimits limits;
    private final Http1ServerConfig http;
    private final RefusalLog refusals;
    private final Set<Connection> open = new HashSet<>();

    /** Make it in a verticle's {@code start}. */
    public Connections(Vertx vertx, ConnectionLimits limits, Http1ServerConfig http) {
        this.limits = limits;
        this.http = http;
        this.refusals = Telemetry.of(vertx).refusals();
        Periodic.run(
                vertx,
                "connection deadlines",
                ReadDeadline.TICK,
                () -> List.copyOf(open).forEach(Connection::tick));
    }

    /** Every request must pass through it, an unreadable one too. */
    public static Handler<HttpServerRequest> before(Handler<HttpServerRequest> next) {
        return request -> {
            Connection.of(request).begin(request);
            next.handle(request);
        };
    }

    @Override
    public void handle(HttpConnection accepted) {
        Channel channel = ((ConnectionBase) accepted).channel();
        InboundRequests requests = new InboundRequests(http);
        Connection connection = new Connection(limits, refusals, channel, requests);
        open.add(connection);
        channel.closeFuture().addListener(_ -> {
            open.remove(connection);
            connection.closed();
        });
        channel.config().setRecvByteBufAllocator(READS);
        channel.pipeline().replace("httpDecoder", "httpDecoder", requests);
        channel.pipeline().addBefore("httpDecoder", "connection", connection);
    }
}
