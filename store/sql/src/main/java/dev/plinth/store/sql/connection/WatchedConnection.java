package dev.plinth.store.sql.connection;

import dev.plinth.store.StoreSettings;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.util.concurrent.ScheduledFuture;
import io.vertx.core.Completable;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.spi.metrics.ClientMetrics;
import io.vertx.core.tracing.TracingPolicy;
import io.vertx.sqlclient.SqlConnectOptions;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.codec.SocketConnectionBase;
import io.vertx.sqlclient.internal.SqlConnectionInternal;
import io.vertx.sqlclient.spi.DatabaseMetadata;
import io.vertx.sqlclient.spi.connection.Connection;
import io.vertx.sqlclient.spi.connection.ConnectionContext;
import io.vertx.sqlclient.spi.connection.ConnectionFactory;
import io.vertx.sqlclient.spi.protocol.CommandBase;
import io.vertx.sqlclient.spi.protocol.CommandScheduler;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The driver's connection, with a deadline and a lifetime. It is dropped when an answer is due and no byte has come for
 * longer than a statement may run, which fails all that wait on it. Once it has expired it leaves its pool, and closes
 * when its work is done.
 *
 * <p>A statement costs no timer: the connection is looked at on a regular tick of its event loop. Silence is counted in
 * those ticks, so that a pause of this process is not held against the server.
 */
public final class WatchedConnection implements Connection {
    private static final Logger log = LoggerFactory.getLogger(WatchedConnection.class);
    private static final int TICKS_PER_HEARTBEAT_TIMEOUT = 10;

    /** The pool may have lent it just before it left, and that statement needs a moment to arrive. */
    private static final int TICKS_BEFORE_CLOSING = 2;

    /** How a connection ended. */
    enum End {
        /** It was closed in good order. */
        CLOSED,
        /** The network or the server closed it, or it was of no more use. */
        LOST,
        SILENT
    }

    private final SocketConnectionBase socket;
    private final ConnectionFactory<?> factory;
    private final SqlConnectOptions options;
    private final StoreSettings settings;
    private final ChannelHandlerContext wire;
    private final long tickMillis;
    private final ScheduledFuture<?> ticks;
    private final long openedAt = System.nanoTime();
    private final Promise<End> ended = Promise.promise();
    private CommandScheduler scheduler;
    private volatile @Nullable ConnectionContext pool;
    private volatile Duration lifetime;
    private volatile Duration longestStatement;
    private volatile boolean borrowed;
    private volatile boolean expired;
    private volatile boolean retired;
    private volatile End end = End.LOST;

    // Only its event loop touches these.
    private long quietTicks;
    private long waitingTicks;
    private long retiredTicks;

    WatchedConnection(
            SocketConnectionBase socket,
            ConnectionFactory<?> factory,
            SqlConnectOptions options,
            StoreSettings settings) {
        this.socket = socket;
        this.scheduler = socket;
        this.factory = factory;
        this.options = options;
        this.settings = settings;
        this.lifetime = settings.connectionLifetime();
        this.longestStatement = settings.statementTimeout();
        this.tickMillis = Math.max(1, settings.heartbeatTimeout().toMillis() / TICKS_PER_HEARTBEAT_TIMEOUT);
        socket.init(new Events());
        ChannelPipeline pipeline = socket.socket().channelHandlerContext().pipeline();
        this.wire = pipeline.addFirst(new Arrivals()).firstContext();
        this.ticks = wire.executor().scheduleWithFixedDelay(this::tick, tickMillis, tickMillis, TimeUnit.MILLISECONDS);
    }

    /** The one behind a connection that a {@link Connector}'s pool has lent. */
    public static WatchedConnection of(SqlConnection connection) {
        return (WatchedConnection) ((SqlConnectionInternal) connection).unwrap().unwrap();
    }

    /** Replaces {@code STATEMENT_TIMEOUT} in its deadline, until it goes back to its pool. */
    public void allowStatementsOf(Duration longest) {
        longestStatement = longest;
    }

    /**
     * Closes the socket at once, without the protocol's goodbye, which could wait for the server. Completes when its
     * pool has removed it.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // Events hears of the outcome.
    public Future<Void> drop() {
        wire.close();
        return ended().mapEmpty();
    }

    /** For its {@link Host}, while it is being opened: every command is then given to this scheduler instead. */
    public void sendThrough(CommandScheduler other) {
        scheduler = other;
    }

    /** For its {@link Host}, while it is being opened: what arrives then passes the framer before that handler. */
    public WatchedConnection framedBy(RowFramer framer, String driversDecoder) {
        wire.pipeline().addBefore(driversDecoder, null, framer);
        return this;
    }

    public CommandScheduler scheduler() {
        return scheduler;
    }

    public SocketConnectionBase socket() {
        return socket;
    }

    public ConnectionFactory<?> factory() {
        return factory;
    }

    public SqlConnectOptions options() {
        return options;
    }

    Future<End> ended() {
        return ended.future();
    }

    void liveFor(Duration longest) {
        lifetime = longest;
    }

    void expire() {
        expired = true;
    }

    /**
     * Called when the host's heartbeat has failed. A connection that has just received data must lead to another
     * server, and stays open.
     */
    void dropIfQuiet() {
        wire.executor().execute(() -> {
            if (quietTicks >= TICKS_PER_HEARTBEAT_TIMEOUT / 2) {
                drop();
            }
        });
    }

    void borrow() {
        borrowed = true;
    }

    void giveBack() {
        longestStatement = settings.statementTimeout();
        if (expired) {
            retire();
        }
        borrowed = false;
    }

    @Override
    public <R> void schedule(CommandBase<R> command, Completable<R> handler) {
        if (!expired || borrowed) {
            scheduler.schedule(command, handler);
            return;
        }
        // A pool that is always busy would never leave it idle for a tick.
        scheduler.schedule(command, (result, failure) -> {
            retire();
            handler.complete(result, failure);
        });
    }

    @Override
    public void init(ConnectionContext holder) {
        pool = holder;
    }

    @Override
    public void close(@Nullable ConnectionContext holder, Completable<Void> closed) {
        end = End.CLOSED;
        longestStatement = Duration.ZERO;
        socket.close(holder, closed);
    }

    void close() {
        close(null, (_, _) -> {});
    }

    @Override
    public boolean isValid() {
        return socket.isValid() && !retired;
    }

    @Override
    public boolean isIndeterminatePreparedStatementError(Throwable error) {
        return socket.isIndeterminatePreparedStatementError(error);
    }

    @Override
    public TracingPolicy tracingPolicy() {
        return socket.tracingPolicy();
    }

    @Override
    public ClientMetrics<?, ?, ?> metrics() {
        return socket.metrics();
    }

    @Override
    public SocketAddress server() {
        return socket.server();
    }

    @Override
    public String system() {
        return socket.system();
    }

    @Override
    public String database() {
        return socket.database();
    }

    @Override
    public String user() {
        return socket.user();
    }

    @Override
    public boolean isSsl() {
        return socket.isSsl();
    }

    @Override
    public int pipeliningLimit() {
        return socket.pipeliningLimit();
    }

    @Override
    public DatabaseMetadata databaseMetadata() {
        return socket.databaseMetadata();
    }

    private void tick() {
        boolean waiting = socket.inflight() > 0;
        quietTicks++;
        waitingTicks = waiting ? waitingTicks + 1 : 0;
        if (waitingTicks > longestStatement.toMillis() / tickMillis + TICKS_PER_HEARTBEAT_TIMEOUT) {
            end = End.SILENT;
            drop();
            return;
        }
        if (Duration.ofNanos(System.nanoTime() - openedAt).compareTo(lifetime) > 0) {
            expired = true;
        }
        if (expired && !waiting && !borrowed) {
            retire();
            if (++retiredTicks == TICKS_BEFORE_CLOSING) {
                close();
            }
        }
    }

    /** The pool forgets a connection that it takes for closed, and opens another. Statements under way are not touched. */
    private void retire() {
        retired = true;
        ConnectionContext holder = pool;
        if (holder != null) {
            pool = null;
            holder.handleClosed();
        }
    }

    /** Any byte is a sign of life, so a long result that is still arriving is never cut off. */
    private final class Arrivals extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object bytes) {
            quietTicks = 0;
            waitingTicks = 0;
            context.fireChannelRead(bytes);
        }
    }

    private final class Events implements ConnectionContext {
        @Override
        public void handleEvent(Object event) {
            ConnectionContext holder = pool;
            if (holder != null) {
                holder.handleEvent(event);
            }
        }

        /** The statements under way fail with it. Passed on, the driver would also print it. */
        @Override
        public void handleException(Throwable failure) {
            log.debug("A database connection has failed: {}", failure.getMessage());
        }

        @Override
        public void handleClosed() {
            ticks.cancel(false);
            retire();
            factory.close();
            ended.complete(end);
        }
    }
}
