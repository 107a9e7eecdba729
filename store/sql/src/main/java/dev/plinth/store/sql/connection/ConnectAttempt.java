package dev.plinth.store.sql.connection;

import dev.plinth.store.StoreSettings;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.sqlclient.SqlConnectOptions;
import io.vertx.sqlclient.codec.SocketConnectionBase;
import io.vertx.sqlclient.spi.connection.ConnectionFactory;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The opening of one connection, under one deadline for TCP, TLS, signing in and setting up. The driver has a timeout
 * for TCP alone, and does not hand over a half-opened socket. So each socket gets a factory of its own, and closing the
 * factory closes it.
 */
public final class ConnectAttempt {
    /** Time is counted in steps of the event loop, so that a pause of this process is not held against the server. */
    private static final int STEPS = 10;

    private final ContextInternal context;
    private final StoreSettings settings;
    private final Promise<Host.Opened> outcome;
    private @Nullable ConnectionFactory<?> factory;
    private int steps;

    private ConnectAttempt(ContextInternal context, StoreSettings settings) {
        this.context = context;
        this.settings = settings;
        this.outcome = context.promise();
    }

    /**
     * Fails with a {@link SocketTimeoutException} if the host is silent.
     *
     * @param context belongs to no verticle, since a socket would close with that
     */
    static Future<Host.Opened> open(ContextInternal context, StoreSettings settings, Host host, Host.Purpose purpose) {
        ConnectAttempt attempt = new ConnectAttempt(context, settings);
        context.runOnContext(_ -> attempt.run(host, purpose));
        return attempt.outcome.future();
    }

    public ContextInternal context() {
        return context;
    }

    /** Opens a socket and signs in. The socket of an earlier call is closed. */
    public <O extends SqlConnectOptions> Future<WatchedConnection> connect(ConnectionFactory<O> fresh, O options) {
        closeSocket();
        if (outcome.future().isComplete()) {
            return fresh.close().compose(_ -> Future.failedFuture("The attempt is over"));
        }
        factory = fresh;
        return fresh.connect(context, options)
                .map(socket -> new WatchedConnection((SocketConnectionBase) socket, fresh, options, settings));
    }

    private void run(Host host, Host.Purpose purpose) {
        long millis = host.connectTimeout().toMillis();
        Runnable step = () -> {
            if (++steps == STEPS) {
                outcome.tryFail(new SocketTimeoutException("no answer within " + millis + " ms"));
            }
        };
        var clock = context.nettyEventLoop()
                .scheduleWithFixedDelay(step, millis / STEPS, millis / STEPS, TimeUnit.MILLISECONDS);
        outcome.future().onComplete(_ -> clock.cancel(false)).onFailure(_ -> closeSocket());
        context.succeededFuture()
                .compose(_ -> host.open(this, purpose))
                .onSuccess(opened -> {
                    if (!outcome.tryComplete(opened)) {
                        opened.connection().drop();
                    }
                })
                .onFailure(outcome::tryFail);
    }

    private void closeSocket() {
        if (factory != null) {
            factory.close();
        }
    }
}
