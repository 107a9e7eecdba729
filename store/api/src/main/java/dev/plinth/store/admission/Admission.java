package dev.plinth.store.admission;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.spi.metrics.PoolMetrics;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Admission control for a database's pool: it decides who gets a connection next. The pool always has one for whoever
 * is admitted, so all waiting happens here. The queue is fair, bounded in length and time, and drops a read whose
 * client has gone. Any thread may use it.
 */
public final class Admission {
    /** For the store's own short statements, such as the relay's and the ping, which do not ask here. */
    private static final int OWN_CONNECTIONS = 2;

    /** How many connections a pool needs beyond {@code DATABASE_POOL_SIZE}. */
    public static final int RESERVE = ConnectionQuota.CLIENT_RESERVE + ConnectionQuota.TABLE_RESERVE + OWN_CONNECTIONS;

    /** Reads and transactions together. */
    public static final int MOST_WAITING = 4_096;

    /** The heap that one filter term takes: parsed, bound, and as statement text. */
    private static final long FOR_EACH_TERM = 512;

    private static final long ORDINARY_FILTER = 8 * FOR_EACH_TERM;

    private final FairShare largeFilters = new FairShare(HeapSize.shareOfHeap(1.0 / 8), HeapSize.shareOfHeap(1.0 / 32));
    private final Vertx vertx;
    private final long waitMillis;
    private final ConnectionQuota allotment;
    private final ConnectionQueue<Waiting> queue = new ConnectionQueue<>();
    private final PoolMetrics<?, ?> metrics;
    private final LoadingCache<TableName, Backlogs> backlogs;

    /** Kept separately, because a read that waits for a joined table does not mean that its own table is slow. */
    private record Backlogs(Backlog plain, Backlog joined) {}

    /** @param type of the pool, as the metrics name it */
    public Admission(Vertx vertx, StoreSettings settings, String type) {
        this.vertx = vertx;
        this.waitMillis = Math.max(1, settings.poolWait().toMillis());
        this.allotment = new ConnectionQuota(settings.poolSize());
        this.metrics = Telemetry.of(vertx).createPoolMetrics(type, "records", 0);
        this.backlogs = Caffeine.newBuilder()
                .maximumSize(10_000)
                .build(_ -> new Backlogs(new Backlog(settings), new Backlog(settings)));
    }

    /** The settings of the pool behind an admission. */
    public static StoreSettings withReserve(StoreSettings settings) {
        return settings.withPoolSize(settings.poolSize() + RESERVE);
    }

    /** See {@link dev.plinth.store.read.Reader#admit}. */
    public void admit(TableName table) {
        Backlogs of = backlogs.getIfPresent(table);
        if (of != null) {
            of.plain().admit();
            of.joined().admitIfMoving();
        }
    }

    /**
     * Begins a read of the table when its turn comes, unless it is cancelled first.
     *
     * @param read completes once its connection is back in the pool
     */
    public <T> Future<T> read(
            TableName table,
            TableUse use,
            Condition where,
            @Nullable Cancellation cancellation,
            Supplier<Future<T>> read) {
        Backlogs of = backlogs.get(table);
        return (use.tables().size() > 1 ? of.joined() : of.plain())
                .counting(Trace.keepingSpan(
                        vertx,
                        () -> enter(use, where, cancellation)
                                .compose(place -> Future.succeededFuture()
                                        .compose(_ -> read.get())
                                        .andThen(_ -> leave(place)))));
    }

    /** Does work that takes one connection, when its turn comes. Blocks. Only a read is dropped if its client goes. */
    public <T> T holding(TableUse use, Supplier<T> work) {
        ConnectionQuota.Place place = enter(use, Condition.TRUE, use.writes() ? null : Trace.currentCancellation())
                .await();
        try {
            return work.get();
        } finally {
            leave(place);
        }
    }

    private Future<ConnectionQuota.Place> enter(TableUse use, Condition where, @Nullable Cancellation cancellation) {
        if (cancellation != null && cancellation.isCancelled()) {
            return Future.failedFuture(StoreErrors.cancelled());
        }
        String client = Trace.currentClient();
        Waiting waiting;
        Waiting pushedOut = null;
        synchronized (this) {
            ConnectionQuota.Place place = allotment.take(client, use);
            if (place != null) {
                return Future.succeededFuture(place);
            }
            long weight = weigh(where);
            FairShare.Claim memory = largeFilters.claim(client);
            if (weight > ORDINARY_FILTER && !memory.tryGrow(weight)) {
                return Future.failedFuture(
                        ErrorCode.OVERLOADED.because(
                                "Too many reads with large filters are waiting for this server's memory (-Xmx). Try again shortly."));
            }
            waiting = new Waiting(client, use);
            waiting.outcome.future().onComplete(_ -> memory.close());
            queue.add(waiting);
            if (queue.size() > MOST_WAITING) {
                pushedOut = queue.lastOfLongest();
                queue.remove(pushedOut);
            }
        }
        if (pushedOut != null) {
            pushedOut.end(Future.failedFuture(StoreErrors.busy()));
        }
        return waiting.until(cancellation);
    }

    /** About the heap that a waiting read holds for its filter. */
    private static long weigh(Condition where) {
        return switch (where) {
            case Condition.And and ->
                and.parts().stream().mapToLong(Admission::weigh).sum();
            case Condition.Or or ->
                or.parts().stream().mapToLong(Admission::weigh).sum();
            case Condition.Not not -> weigh(not.condition());
            case Condition.Exists exists -> FOR_EACH_TERM + weigh(exists.condition());
            case Condition.In in ->
                FOR_EACH_TERM + in.values().stream().mapToLong(HeapSize::of).sum();
            default -> FOR_EACH_TERM;
        };
    }

    private void leave(ConnectionQuota.Place place) {
        List<Runnable> grants = new ArrayList<>(1);
        synchronized (this) {
            allotment.free(place);
            for (Waiting next = queue.poll(allotment); next != null; next = queue.poll(allotment)) {
                Waiting granted = next;
                Future<ConnectionQuota.Place> taken = Future.succeededFuture(allotment.take(next.client, next.use));
                grants.add(() -> granted.end(taken));
            }
        }
        grants.forEach(Runnable::run);
    }

    private synchronized boolean withdraw(Waiting waiting) {
        return queue.remove(waiting);
    }

    private static <Q> Runnable enqueue(PoolMetrics<Q, ?> metrics) {
        Q queued = metrics.enqueue();
        return () -> metrics.dequeue(queued);
    }

    /** Whoever takes it out of the queue ends it. */
    private final class Waiting implements ConnectionQueue.Waiter {
        private final String client;
        private final TableUse use;
        private final Context context = vertx.getOrCreateContext();
        private final Promise<ConnectionQuota.Place> outcome = ((ContextInternal) context).promise();
        private final Runnable dequeue = enqueue(metrics);

        Waiting(String client, TableUse use) {
            this.client = client;
            this.use = use;
        }

        @Override
        public String client() {
            return client;
        }

        @Override
        public TableUse use() {
            return use;
        }

        Future<ConnectionQuota.Place> until(@Nullable Cancellation cancellation) {
            long timer = vertx.setTimer(waitMillis, _ -> giveUp(StoreErrors.busy()));
            outcome.future().onComplete(_ -> vertx.cancelTimer(timer));
            if (cancellation != null) {
                Runnable drop = () -> giveUp(StoreErrors.cancelled());
                cancellation.onCancel(drop);
                outcome.future().onComplete(_ -> cancellation.forget(drop));
            }
            return outcome.future();
        }

        /** Never on the caller's stack, which works for another request. */
        void end(Future<ConnectionQuota.Place> place) {
            dequeue.run();
            context.runOnContext(_ -> outcome.handle(place));
        }

        private void giveUp(Throwable reason) {
            if (withdraw(this)) {
                end(Future.failedFuture(reason));
            }
        }
    }
}
