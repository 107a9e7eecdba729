package dev.plinth.store.sql.connection;

import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.connection.Host.ServerRole;
import io.vertx.core.Completable;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.CloseableResource;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnectOptions;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.impl.pool.CloseablePool;
import io.vertx.sqlclient.impl.pool.ConnectionWrapper;
import io.vertx.sqlclient.impl.pool.PoolImpl;
import io.vertx.sqlclient.spi.Driver;
import io.vertx.sqlclient.spi.connection.Connection;
import io.vertx.sqlclient.spi.connection.ConnectionFactory;
import io.vertx.sqlclient.spi.protocol.CommandBase;
import java.net.ConnectException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the driver's pools, and fills them with {@link WatchedConnection}s to the first host that is of the right kind. */
public final class Connector {
    /** Short enough that an attempt which began just before a repair does not delay the recovery for long. */
    public static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(7);

    private final VertxInternal vertx;
    private final StoreSettings settings;
    private final Driver<?> driver;
    private final Host anyHost;
    private final List<HostMonitor> monitors;
    private final Target target;
    private final boolean shuffled;

    /**
     * Connects to nothing yet.
     *
     * @param shuffled whether the hosts are tried in a random order
     */
    public Connector(
            Vertx vertx,
            StoreSettings settings,
            Driver<?> driver,
            List<? extends Host> hosts,
            Target target,
            boolean shuffled) {
        this.vertx = (VertxInternal) vertx;
        this.settings = settings;
        this.driver = driver;
        this.anyHost = hosts.getFirst();
        this.monitors = hosts.stream()
                .map(host -> new HostMonitor(this.vertx, settings, host))
                .toList();
        this.target = target;
        this.shuffled = shuffled;
        Telemetry.of(vertx)
                .source(
                        "connections",
                        readings -> monitors.forEach(monitor -> readings.counter(
                                "plinth_database_silences_total",
                                "Statements and heartbeats that the database did not answer in time.",
                                monitor.silences(),
                                "host",
                                monitor.host().address())));
    }

    /** It closes with the verticle that opens it. That of {@code PIPELINE} sends statements without waiting for answers. */
    public Pool pool(PoolOptions options, Host.Purpose purpose) {
        ConnectionWrapper<SqlConnectOptions> lending = (context, _, connection) -> {
            ((WatchedConnection) connection.unwrap()).borrow();
            return anyHost.wrap(context, connection);
        };
        PoolImpl pool =
                new PoolImpl(
                        vertx,
                        driver,
                        purpose == Host.Purpose.PIPELINE,
                        options.setName(purpose.name().toLowerCase(Locale.ROOT)),
                        null,
                        returned -> {
                            ((WatchedConnection) returned).giveBack();
                            return Future.succeededFuture();
                        },
                        new Factory(purpose),
                        () -> Future.succeededFuture(new SqlConnectOptions()),
                        null,
                        lending) {
                    @Override
                    public Future<SqlConnection> getConnection() {
                        return Trace.keepingSpan(Connector.this.vertx, super::getConnection);
                    }

                    @Override
                    public <R> void schedule(CommandBase<R> command, Completable<R> handler) {
                        Trace.keepingSpan(Connector.this.vertx, () -> {
                            super.schedule(command, handler);
                            return command;
                        });
                    }
                };
        return new CloseablePool(vertx, vertx.registerResource(CloseableResource.of(pool)));
    }

    /** Blocks, and throws a {@code StartupException} with each host's reason if none will do. */
    public void requireReachable(String database) {
        ContextInternal context = vertx.contextBuilder()
                .withEventLoop(vertx.nettyEventLoopGroup().next())
                .build();
        Search search = new Search(context, Host.Purpose.RECORDS);
        Future<Found> found = search.next();
        found.otherwiseEmpty().await();
        if (found.failed()) {
            throw StoreErrors.unusable(describe(database), String.join("; ", search.reasons), found.cause());
        }
        found.result().opened().connection().close();
    }

    /** Fails if this server is meant to write and cannot. While every host is silent it fails at once, but still tries. */
    public Future<Void> ping(SqlClient client) {
        boolean silent = monitors.stream().allMatch(HostMonitor::isSilent);
        Future<Void> answer = anyHost.role(client)
                .compose(role -> role == ServerRole.WRITABLE || !settings.writes()
                        ? Future.succeededFuture()
                        : Future.failedFuture(StoreErrors.readOnly()));
        return silent ? Future.failedFuture(StoreErrors.unavailable()) : answer;
    }

    /** The servers as messages name them, with no credentials. */
    public String describe(String database) {
        return monitors.stream().map(monitor -> monitor.host().address()).collect(Collectors.joining(",")) + "/"
                + database;
    }

    /** Stops the heartbeats. The pools are closed by whoever opened them. */
    public void close() {
        monitors.forEach(HostMonitor::close);
    }

    private record Found(HostMonitor monitor, Host.Opened opened) {}

    /** One pass over the hosts. Those that were silent when last tried come last, since each would cost a timeout. */
    private final class Search {
        private final ContextInternal context;
        private final Host.Purpose purpose;
        private final Iterator<HostMonitor> remaining;
        private final List<String> reasons = new ArrayList<>();
        private @Nullable Found tolerated;
        private boolean metReadOnly;

        Search(ContextInternal context, Host.Purpose purpose) {
            this.context = context;
            this.purpose = purpose;
            List<HostMonitor> order = new ArrayList<>(monitors);
            if (shuffled) {
                Collections.shuffle(order);
            }
            var bySilence = order.stream().collect(Collectors.partitioningBy(HostMonitor::isSilent));
            this.remaining = Stream.of(false, true)
                    .map(bySilence::get)
                    .flatMap(List::stream)
                    .iterator();
        }

        Future<Found> next() {
            if (!remaining.hasNext()) {
                return tolerated != null ? Future.succeededFuture(tolerated) : Future.failedFuture(failure());
            }
            HostMonitor monitor = remaining.next();
            return monitor.open(context, purpose).compose(opened -> consider(new Found(monitor, opened)), failure -> {
                note(monitor, String.valueOf(failure.getMessage()));
                return next();
            });
        }

        private Future<Found> consider(Found found) {
            ServerRole role = found.opened().role();
            if (target.wanted().contains(role)) {
                if (tolerated != null) {
                    tolerated.opened().connection().close();
                }
                return Future.succeededFuture(found);
            }
            if (tolerated == null && target.tolerated().contains(role)) {
                tolerated = found;
            } else {
                found.opened().connection().close();
                metReadOnly |= role != ServerRole.WRITABLE;
                note(
                        found.monitor(),
                        "it is a " + role.name().toLowerCase(Locale.ROOT).replace('_', '-') + " server, which "
                                + (settings.writes() ? "takes no writes" : "target_session_attrs does not allow"));
            }
            return next();
        }

        private void note(HostMonitor monitor, String reason) {
            reasons.add(monitors.size() == 1 ? reason : monitor.host().address() + ": " + reason);
        }

        private Throwable failure() {
            return metReadOnly && settings.writes()
                    ? StoreErrors.readOnly()
                    : new ConnectException(String.join("; ", reasons));
        }
    }

    private final class Factory implements ConnectionFactory<SqlConnectOptions> {
        private final Host.Purpose purpose;

        Factory(Host.Purpose purpose) {
            this.purpose = purpose;
        }

        @Override
        public Future<Connection> connect(Context context, SqlConnectOptions none) {
            return new Search((ContextInternal) context, purpose).next().map(found -> {
                found.monitor().watch(found.opened());
                return found.opened().connection();
            });
        }

        @Override
        public Future<Void> close() {
            return Future.succeededFuture();
        }
    }
}
