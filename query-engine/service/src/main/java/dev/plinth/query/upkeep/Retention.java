package dev.plinth.query.upkeep;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Outbox;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Deletes old events, sparing for a while those that a durable consumer has yet to deal with. Blocks. */
final class Retention {
    /** How many times the retention a consumer that never catches up can hold events back. */
    private static final int LONGEST_REPRIEVE = 7;

    private final Outbox outbox;
    private final Reader reader;
    private final Duration retention;

    Retention(Outbox outbox, Reader reader, Duration retention) {
        this.outbox = outbox;
        this.reader = reader;
        this.retention = retention;
    }

    void enforce(Access system) {
        Map<Long, Long> needed = slowestConsumers(system.table(Database.DEFAULT, Checkpoints.TABLE));
        boolean more = true;
        while (more) {
            Worker.progress();
            more = outbox.trim(
                    system.now().minus(retention),
                    needed,
                    system.now().minus(retention.multipliedBy(LONGEST_REPRIEVE)));
        }
    }

    private Map<Long, Long> slowestConsumers(Table checkpoints) {
        Function<String, ColumnPath> column =
                name -> ColumnPath.of(checkpoints.column(name).orElseThrow());
        Aggregation lowest = new Aggregation(
                checkpoints,
                Condition.TRUE,
                List.of(new Aggregation.Group(column.apply(Checkpoints.TABLE_ID), null)),
                List.of(new Aggregation.Measure(Aggregation.Statistic.MINIMUM, column.apply(Checkpoints.POSITION))),
                List.of(),
                0,
                Integer.MAX_VALUE);
        return reader.aggregate(lowest).await().stream()
                .collect(Collectors.toMap(row -> (Long) row[0], row -> (Long) row[1]));
    }
}
