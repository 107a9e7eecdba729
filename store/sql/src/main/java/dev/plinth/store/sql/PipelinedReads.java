package dev.plinth.store.sql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Select;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.sqlclient.SqlClient;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * Pipelines the reads that an index answers, which is about twice as fast as taking a connection for each.
 *
 * <p>One slow statement, such as one that waits for a locked table, blocks all those behind it. So a read that has
 * waited a moment is sent again through the pool, no new read is pipelined until answers flow again, and the slow
 * statement uses the pool for a while. Only the thread that opened it may use it.
 */
public final class PipelinedReads implements ReadRoute {
    private static final int MOST_ROWS = 250;
    private static final int MOST_CONDITIONS = 32;
    private static final int MOST_IN_FLIGHT = 256;
    private static final Duration LOOK_EVERY = Duration.ofMillis(25);
    private static final long STUCK_NANOS = Duration.ofMillis(100).toNanos();
    private static final long SLOW_NANOS = Duration.ofMillis(200).toNanos();

    private final SqlClient pipeline;
    private final PooledReads pool;
    private final Thread owner = Thread.currentThread();
    private final ContextInternal home;
    private final Cache<String, Boolean> slow = Caffeine.newBuilder()
            .maximumSize(1_000)
            .expireAfterWrite(Duration.ofSeconds(3))
            .build();
    private final SequencedSet<Sent> inFlight = new LinkedHashSet<>();
    private long lastSlowAnswer = System.nanoTime();
    private boolean watching;

    private static final class Sent {
        final long at = System.nanoTime();
        final SqlRead read;
        final ContextInternal context;

        /**
         * Null once the read is sent again. This entry stays while the pipeline is blocked, and must not keep the rows
         * in memory.
         */
        volatile @Nullable Promise<PartialResult> answer;

        /** Its rows have begun to come, and are charged to its budget. */
        volatile boolean arriving;

        Sent(SqlRead read, ContextInternal context, Promise<PartialResult> answer) {
            this.read = read;
            this.context = context;
            this.answer = answer;
        }
    }

    public PipelinedReads(SqlClient pipeline, PooledReads pool) {
        this.pipeline = pipeline;
        this.pool = pool;
        this.home = (ContextInternal) pool.vertx().getOrCreateContext();
    }

    @Override
    public void admit(TableName table) {
        pool.admit(table);
    }

    @Override
    public Future<PartialResult> send(SqlRead read) {
        if (!admits(read)) {
            return pool.send(read);
        }
        ContextInternal context = home.owner().getOrCreateContext();
        Promise<PartialResult> answer = context.promise();
        Sent sent = new Sent(read, context, answer);
        Future<PartialResult> pipelined = read.on(pipeline, (rows, row) -> {
            if (sent.answer != null) {
                sent.arriving = true;
                rows.add(row);
            }
        });
        inFlight.add(sent);
        watch();
        pipelined.onComplete(outcome -> {
            noteAnswer(sent);
            Promise<PartialResult> awaited = sent.answer;
            if (awaited != null) {
                awaited.handle(outcome);
            }
        });
        return answer.future();
    }

    private boolean admits(SqlRead read) {
        Select select = read.select();
        if (select == null || !owner.equals(Thread.currentThread()) || !Context.isOnEventLoopThread()) {
            return false;
        }
        boolean flowing = inFlight.isEmpty()
                || (inFlight.size() < MOST_IN_FLIGHT && System.nanoTime() - inFlight.getFirst().at < STUCK_NANOS);
        return flowing && (isLookup(select) || (followsAnIndex(select) && slow.getIfPresent(read.text()) == null));
    }

    private void noteAnswer(Sent sent) {
        inFlight.remove(sent);
        long now = System.nanoTime();
        // Those that were sent before the last slow answer were only waiting behind it.
        if (now - sent.at > SLOW_NANOS && sent.at - lastSlowAnswer > 0) {
            lastSlowAnswer = now;
            slow.put(sent.read.text(), true);
        }
    }

    /** One timer for all, which runs only while a read is in flight. */
    private void watch() {
        if (!watching && !inFlight.isEmpty()) {
            watching = true;
            home.setTimer(LOOK_EVERY.toMillis(), _ -> {
                watching = false;
                sendStuckAgain();
                watch();
            });
        }
    }

    private void sendStuckAgain() {
        long now = System.nanoTime();
        for (Sent sent : inFlight) {
            if (now - sent.at < STUCK_NANOS) {
                break;
            }
            Promise<PartialResult> awaited = sent.answer;
            if (awaited != null && !sent.arriving) {
                sent.answer = null;
                sent.context.runOnContext(_ -> pool.send(sent.read).onComplete(awaited));
            }
        }
    }

    /** A lookup by key is never kept out: when it seems slow, the whole machine has stalled. */
    private static boolean isLookup(Select select) {
        return select.limit() == 1
                && select.table().key().size() == 1
                && pinsKey(select.where(), select.table().key().getFirst());
    }

    private static boolean followsAnIndex(Select select) {
        return select.window() == null
                && select.offset() + select.limit() <= MOST_ROWS
                && !select.order().isEmpty()
                && isIndexed(select.table(), select.order().getFirst().path())
                && size(select.where()) <= MOST_CONDITIONS
                && !select.where()
                        .anyPart(part -> part instanceof Condition.Exists
                                || part instanceof Condition.Matches
                                || part instanceof Condition.InsideJson);
    }

    private static int size(Condition condition) {
        return switch (condition) {
            case Condition.And and ->
                and.parts().stream().mapToInt(PipelinedReads::size).sum();
            case Condition.Or or ->
                or.parts().stream().mapToInt(PipelinedReads::size).sum();
            case Condition.Not not -> size(not.condition());
            default -> 1;
        };
    }

    private static boolean pinsKey(Condition condition, Column key) {
        return switch (condition) {
            case Condition.Compare compare ->
                compare.comparison() == Comparison.EQUAL && compare.column().equals(key);
            case Condition.And and -> and.parts().stream().anyMatch(part -> pinsKey(part, key));
            default -> false;
        };
    }

    private static boolean isIndexed(Table table, ColumnPath path) {
        Column column = path.column();
        return path.steps().isEmpty()
                && (column.equals(table.key().getFirst())
                        || table.definition().indexes().stream()
                                .anyMatch(index -> index.fields().getFirst().equals(column.name())));
    }
}
