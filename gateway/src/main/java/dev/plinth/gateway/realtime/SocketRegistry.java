package dev.plinth.gateway.realtime;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Periodic;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.auth.IdentityContract.Identity;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.realtime.RealtimeContract.Channels;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.Identifiers;
import dev.plinth.gateway.auth.BearerAuthenticator;
import dev.plinth.gateway.connection.Connection;
import dev.plinth.gateway.http.CrossOrigin;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One gateway verticle's sockets and channels: it passes deliveries to them, and keeps their tokens and leases fresh. */
public final class SocketRegistry {
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final int TICKS_BETWEEN_RECHECKS = 5;

    /** Lets a burst of hints cost one round of checks. */
    private static final Duration HINT_DELAY = Duration.ofMillis(100);

    private final Bus bus;
    private final SocketLimits limits;
    private final CrossOrigin origins;

    private final String id = Identifiers.text();
    private final Set<ClientSocket> sockets = new HashSet<>();
    private final Map<String, Subscription> channels = new HashMap<>();
    private long channelsOpened;
    private long ticks;
    private boolean recheckDue;

    /** @param limits shared by every verticle of the gateway */
    public SocketRegistry(Bus bus, SocketLimits limits, CrossOrigin origins) {
        this.bus = bus;
        this.limits = limits;
        this.origins = origins;
    }

    public Future<?> start() {
        Periodic.run(bus.vertx(), "socket deadlines", TICK, this::tick);
        Periodic.run(bus.vertx(), "channel renewal", RealtimeContract.RENEWAL_INTERVAL, this::renew);
        return Future.all(
                bus.serve(
                        RealtimeContract.DELIVER.instance(id),
                        deliveries -> new DeliveryWriter(bus.vertx(), channels, deliveries).run()),
                IdentityChanges.watch(
                        bus,
                        account -> recheck(socket -> socket.scope().caller() instanceof Caller.Account caller
                                && caller.id().equals(account)),
                        this::recheckSoon));
    }

    public void closeAll() {
        List.copyOf(sockets)
                .forEach(socket ->
                        socket.close((short) 1001, "The server is stopping. Reconnect, and subscribe with since."));
    }

    /**
     * Turns a paused request into a socket. Its database is {@code db}, and its token, if it comes this early,
     * {@code auth} or the Authorization header.
     */
    public Future<Reply> upgrade(Exchange exchange, Consumer<ClientSocket> protocol) {
        HttpServerRequest request = exchange.context().request();
        if (!request.canUpgradeToWebSocket()) {
            throw ErrorCode.INVALID_REQUEST.because("This route is a WebSocket.");
        }
        origins.requireAllowed(request);

        String database = requireNonNullElse(
                exchange.parameters().text("db"), exchange.scope().database());
        boolean bigNumbersAsText = "string".equals(exchange.parameters().text("big-numbers"))
                || exchange.rendering(Rendering.Layout.EXPANDED).bigNumbersAsText();
        String token = Optional.ofNullable(exchange.parameters().text("auth")).orElse(exchange.header("authorization"));
        Future<Identity> early = token == null || token.isEmpty() ? Future.succeededFuture() : verify(token);
        return early.compose(identity -> {
            String client =
                    identity == null ? Trace.currentClient() : identity.caller().id();
            FairShare.Claim place = limits.places().tryClaim(client, 1);
            if (place == null) {
                throw limits.tooManySockets();
            }
            return request.toWebSocket().onFailure(_ -> place.close()).map(upgraded -> {
                ClientSocket socket = new ClientSocket(
                        this,
                        limits,
                        upgraded,
                        Connection.of(request),
                        new ClientSocket.Opening(client, place, database, bigNumbersAsText));
                sockets.add(socket);
                protocol.accept(socket);
                if (token != null && identity != null) {
                    socket.signIn(token, identity);
                }
                return Reply.ALREADY_SENT;
            });
        });
    }

    Bus bus() {
        return bus;
    }

    String id() {
        return id;
    }

    Future<Identity> verify(String token) {
        return bus.call(IdentityContract.VERIFY, new IdentityContract.Token(BearerAuthenticator.withoutScheme(token)));
    }

    String register(Subscription subscription) {
        String channel = id + "." + ++channelsOpened;
        channels.put(channel, subscription);
        return channel;
    }

    /** If the node is unknown or does not hear, the channel's lease runs out instead. */
    void close(@Nullable String node, String channel) {
        channels.remove(channel);
        if (node != null) {
            bus.call(RealtimeContract.CLOSE.instance(node), new Channels(List.of(channel)));
        }
    }

    void remove(ClientSocket socket) {
        sockets.remove(socket);
    }

    private void tick() {
        Instant now = bus.clock().instant();
        List.copyOf(sockets).forEach(socket -> socket.tick(now));
        long turn = ticks++ % TICKS_BETWEEN_RECHECKS;
        recheck(socket -> Math.floorMod(Objects.hashCode(socket.token()), TICKS_BETWEEN_RECHECKS) == turn);
    }

    private void recheckSoon() {
        if (!recheckDue && !sockets.isEmpty()) {
            recheckDue = true;
            bus.vertx().setTimer(HINT_DELAY.toMillis() + sockets.size() / 10, _ -> {
                recheckDue = false;
                recheck(_ -> true);
            });
        }
    }

    private void recheck(Predicate<ClientSocket> due) {
        Map<String, Future<Identity>> asked = new HashMap<>();
        for (ClientSocket socket : List.copyOf(sockets)) {
            String token = socket.token();
            if (token != null && due.test(socket)) {
                asked.computeIfAbsent(token, this::verify).onComplete(outcome -> socket.rechecked(token, outcome));
            }
        }
    }

    /** A channel that its node no longer has is suspended, and so opened again at the next tick. */
    private void renew() {
        Map<String, List<String>> byNode = new HashMap<>();
        channels.forEach((channel, subscription) -> Optional.ofNullable(subscription.node())
                .ifPresent(node ->
                        byNode.computeIfAbsent(node, _ -> new ArrayList<>()).add(channel)));
        byNode.forEach((node, held) -> bus.call(RealtimeContract.RENEW.instance(node), new Channels(held))
                .otherwise(new RealtimeContract.Positions(Map.of()))
                .onSuccess(alive -> held.forEach(channel ->
                        renewed(channels.get(channel), alive.byChannel().get(channel)))));
    }

    private static void renewed(@Nullable Subscription subscription, @Nullable Long position) {
        if (subscription != null && position != null) {
            subscription.reached(position);
        } else if (subscription != null) {
            subscription.suspend();
        }
    }
}
