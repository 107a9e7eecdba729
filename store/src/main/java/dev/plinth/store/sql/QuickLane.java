package dev.plinth.store.sql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.sqlclient.SqlClient;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Function;

/**
 * Pipelines the reads that an index answers, which is about twice as fast as taking a connection for each. One slow
 * statement would hold up all behind it, so while any has been waiting long the lane admits nothing, and the one that
 * held it up is kept out for a while. It serves the thread that opened it.
 */
public final class QuickLane {
    private static final int MOST_ROWS = 250;
    private static final int MOST_IN_FLIGHT = 256;
    private static final long SLOW_NANOS = Duration.ofMillis(200).toNanos();

    private final SqlClient pipeline;
    private final Thread owner = Thread.currentThread();
    private final Cache<String, Boolean> slow = Caffeine.newBuilder()
            .maximumSize(1_000)
            .expireAfterWrite(Duration.ofSeconds(3))
            .build();
    private final Set<Sent> inFlight = new LinkedHashSet<>();
    private long lastSlowAnswer = System.nanoTime();

    private static final class Sent {
        final long at = System.nanoTime();
    }

    public QuickLane(SqlClient pipeline) {
        this.pipeline = pipeline;
    }

    boolean admits(Select select, String text) {
        if (!owner.equals(Thread.currentThread())) {
            return false;
        }
        boolean flowing = inFlight.isEmpty()
                || (inFlight.size() < MOST_IN_FLIGHT
                        && System.nanoTime() - inFlight.iterator().next().at < SLOW_NANOS);
        return flowing && (isLookup(select) || (followsAnIndex(select) && slow.getIfPresent(text) == null));
    }

    Future<?> run(String text, Function<SqlClient, Future<?>> read) {
        Sent sent = new Sent();
        inFlight.add(sent);
        return read.apply(pipeline).andThen(_ -> {
            inFlight.remove(sent);
            long now = System.nanoTime();
            // Those that were sent before the last slow answer were only waiting behind it.
            if (now - sent.at > SLOW_NANOS && sent.at - lastSlowAnswer > 0) {
                lastSlowAnswer = now;
                slow.put(text, true);
            }
        });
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
                && !select.where()
                        .anyPart(part -> part instanceof Condition.Exists
                                || part instanceof Condition.Matches
                                || part instanceof Condition.InsideJson);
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
