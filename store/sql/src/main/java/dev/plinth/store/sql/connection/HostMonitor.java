package dev.plinth.store.sql.connection;

import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.connection.Host.ServerRole;
import io.vertx.core.Future;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import io.vertx.sqlclient.SqlClient;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens the connections to one host, and keeps a heartbeat on one more while there are any, or lost sessions to end.
 * Waiting alone cannot tell a slow statement from a silent server, but a heartbeat is always quick. When one goes
 * unanswered, the host's connections are dropped; when the host answers again, the sessions that they left behind are
 * ended.
 */
final class HostMonitor {
    private static final Logger log = LoggerFactory.getLogger(HostMonitor.class);
    private static final int BEATS_PER_TIMEOUT = 5;
    private static final int MOST_ORPHANS = 2_048;

    /** A host may be gone for good. After this long, its lost sessions wait for the next connection to it. */
    private static final Duration LONGEST_BEAT_FOR_ORPHANS = Duration.ofMinutes(10);

    /** The address may lead to a server that takes writes at any moment, and only a new connection would find it. */
    private static final Duration READ_ONLY_LIFETIME = Duration.ofSeconds(2);

    private final Host host;
    private final StoreSettings settings;
    private final ContextInternal context;
    private final LongAdder silences = new LongAdder();
    private volatile boolean silent;
    private volatile long lastAnswer = System.nanoTime();

    // Only the context's event loop touches these.
    private final Set<WatchedConnection> connections = new HashSet<>();
    private final Deque<Host.Terminator> orphans = new ArrayDeque<>();
    private Host.@Nullable Opened own;
    private boolean beating;
    private boolean closed;
    private long nextBeat = -1;
    private long lastLoss;

    HostMonitor(VertxInternal vertx, StoreSettings settings, Host host) {
        this.host = host;
        this.settings = settings;
        this.context = vertx.contextBuilder()
                .withEventLoop(vertx.nettyEventLoopGroup().next())
                .build();
    }

    Host host() {
        return host;
    }

    /** Whether it was silent when last tried. */
    boolean isSilent() {
        return silent;
    }

    /** How many connections have missed their deadline, the heartbeat's included. */
    long silences() {
        return silences.sum();
    }

    Future<Host.Opened> open(ContextInternal on, Host.Purpose purpose) {
        long begun = System.nanoTime();
        return ConnectAttempt.open(on, settings, host, purpose).andThen(outcome -> {
            if (outcome.succeeded()) {
                outcome.result().connection().liveFor(lifetime(outcome.result()));
            }
            if (!(outcome.cause() instanceof SocketTimeoutException)) {
                noteAnswer();
            } else if (lastAnswer - begun < 0) {
                // Ignores an attempt that began before the host last recovered.
                silent = true;
            }
        });
    }

    void watch(Host.Opened opened) {
        context.runOnContext(_ -> {
            connections.add(opened.connection());
            opened.connection().ended().onSuccess(end -> context.runOnContext(_ -> forget(opened, end)));
            if (own == null || !own.connection().isValid()) {
                beat();
            }
        });
    }

    void close() {
        context.runOnContext(_ -> {
            closed = true;
            beat();
        });
    }

    /** Up to a tenth is taken off, so that connections that opened together are not replaced together. */
    private Duration lifetime(Host.Opened opened) {
        long millis = settings.connectionLifetime().toMillis();
        return settings.writes() && opened.role() != ServerRole.WRITABLE
                ? READ_ONLY_LIFETIME
                : Duration.ofMillis(millis - ThreadLocalRandom.current().nextLong(millis / 10 + 1));
    }

    private void forget(Host.Opened opened, WatchedConnection.End end) {
        connections.remove(opened.connection());
        if (end == WatchedConnection.End.SILENT) {
            silences.increment();
            log.warn("A connection to the database at {} gave no answer in time, and was closed", host.address());
        }
        if (end != WatchedConnection.End.CLOSED) {
            if (orphans.size() == MOST_ORPHANS) {
                orphans.removeFirst();
            }
            orphans.add(opened.terminator());
            lastLoss = System.nanoTime();
        }
    }

    private void beat() {
        if (beating) {
            return;
        }
        context.owner().cancelTimer(nextBeat);
        boolean recentOrphans = !orphans.isEmpty() && System.nanoTime() - lastLoss < LONGEST_BEAT_FOR_ORPHANS.toNanos();
        if (closed || (connections.isEmpty() && !recentOrphans)) {
            if (own != null) {
                own.connection().close();
                own = null;
            }
            return;
        }
        beating = true;
        context.succeededFuture().compose(_ -> connected()).compose(this::ask).onComplete(outcome -> {
            if (outcome.succeeded()) {
                noteAnswer();
            } else if (outcome.cause() instanceof SocketTimeoutException && silent) {
                dropAll();
            }
            beating = false;
            nextBeat = context.setTimer(
                    Math.max(1, settings.heartbeatTimeout().toMillis() / BEATS_PER_TIMEOUT), _ -> beat());
        });
    }

    private Future<Host.Opened> connected() {
        if (own != null && own.connection().isValid()) {
            return Future.succeededFuture(own);
        }
        return open(context, Host.Purpose.RECORDS).map(opened -> {
            own = opened;
            opened.connection().allowStatementsOf(Duration.ZERO);
            opened.connection().ended().onSuccess(end -> {
                if (end == WatchedConnection.End.SILENT) {
                    dropAll();
                }
            });
            return opened;
        });
    }

    private Future<?> ask(Host.Opened heartbeat) {
        SqlClient client = host.wrap(context, heartbeat.connection());
        return host.role(client).compose(role -> {
            if (role != heartbeat.role()) {
                log.warn("The database at {} was {} and is now {}", host.address(), heartbeat.role(), role);
                heartbeat.connection().expire();
                connections.forEach(WatchedConnection::expire);
            }
            // Sessions that hold locks are on the primary, and this connection may lead to another server.
            return role == ServerRole.WRITABLE || !settings.writes()
                    ? endOrphans(client, heartbeat.connection())
                    : Future.succeededFuture();
        });
    }

    private Future<Void> endOrphans(SqlClient client, WatchedConnection connection) {
        Host.Terminator orphan = orphans.peek();
        if (orphan == null || !connection.isValid()) {
            return Future.succeededFuture();
        }
        return orphan.terminate(client).transform(outcome -> {
            if (outcome.failed()) {
                log.debug("Cannot end a lost session: {}", outcome.cause().getMessage());
            }
            if (outcome.succeeded() || connection.isValid()) {
                orphans.remove(orphan);
            }
            return endOrphans(client, connection);
        });
    }

    private void noteAnswer() {
        lastAnswer = System.nanoTime();
        silent = false;
    }

    private void dropAll() {
        silent = true;
        silences.increment();
        log.warn("The database at {} does not answer its heartbeat, so its connections are closed", host.address());
        connections.forEach(WatchedConnection::dropIfQuiet);
    }
}
