package dev.plinth.store.mongo.connection;

import com.mongodb.ClientSessionOptions;
import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.TransactionOptions;
import com.mongodb.reactivestreams.client.ClientSession;
import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;

/**
 * A transaction or a snapshot on a replica set. It begins with its first command, and sends one command at a time,
 * since the driver's sessions allow no more.
 */
public final class MongoSession implements AutoCloseable {
    private static final int MOST_COMMIT_ATTEMPTS = 3;

    private final MongoConnections connections;
    private final boolean transaction;
    private final ClientSession session;
    private Future<?> last = Future.succeededFuture();

    private MongoSession(MongoConnections connections, ClientSessionOptions options) {
        this.connections = connections;
        this.transaction = !Boolean.TRUE.equals(options.isSnapshot());
        this.session = connections
                .send(() -> connections.client().startSession(options))
                .await()
                .getFirst();
    }

    /** Blocks. It commits with the client's write concern. */
    public static MongoSession transaction(MongoConnections connections) {
        MongoSession opened =
                new MongoSession(connections, ClientSessionOptions.builder().build());
        opened.session.startTransaction(
                TransactionOptions.builder().readConcern(ReadConcern.SNAPSHOT).build());
        return opened;
    }

    /** Blocks. Unlike a transaction it holds no locks, and may last for minutes. */
    public static MongoSession snapshot(MongoConnections connections) {
        return new MongoSession(
                connections, ClientSessionOptions.builder().snapshot(true).build());
    }

    public Commands commands() {
        return connections.commands().in(this);
    }

    /**
     * Blocks. Throws {@code CONTENDED} only when the server says that nothing was kept. Where the answer is lost the
     * commit alone is sent again, which the server carries out at most once.
     */
    public void commit() {
        idle().await();
        for (int attempt = 1; ; attempt++) {
            Throwable failure = CollectingSubscriber.to(session::commitTransaction)
                    .map((Throwable) null)
                    .otherwise(cause -> cause)
                    .await();
            if (failure == null) {
                return;
            }
            if (!(failure instanceof MongoException refusal
                    && refusal.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL))) {
                Future.failedFuture(MongoErrors.translate(failure)).await();
            } else if (attempt == MOST_COMMIT_ATTEMPTS) {
                throw ErrorCode.UNAVAILABLE.because(
                        "The database did not say whether the write was kept. Look before you repeat it.");
            }
        }
    }

    /** Blocks until the server has undone what was not committed, so that another attempt finds the rows free. */
    @Override
    public void close() {
        idle().await();
        if (transaction && session.hasActiveTransaction()) {
            CollectingSubscriber.to(session::abortTransaction).otherwiseEmpty().await();
        }
        session.close();
    }

    /** After a failure every command fails in the same way, so the first cause is the one that is reported. */
    synchronized <T> Future<List<T>> send(Function<ClientSession, Publisher<T>> command, @Nullable Predicate<T> sink) {
        Future<List<T>> answer = last.compose(_ -> connections.send(() -> command.apply(session), sink));
        last = answer;
        return answer;
    }

    private synchronized Future<?> idle() {
        return last.otherwiseEmpty();
    }
}
