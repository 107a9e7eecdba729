package dev.plinth.store.mongo.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.Backlog;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.List;

/** Bounds the reads that wait for a connection, which MongoDB's driver would queue without limit. */
record QueuedReader(Reader reader, Backlog backlog) implements Reader {
    @Override
    public Future<List<Object[]>> select(Select select) {
        return backlog.run(() -> reader.select(select));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return backlog.run(() -> reader.count(table, where));
    }

    @Override
    public Future<List<Object[]>> aggregate(Aggregation aggregation) {
        return backlog.run(() -> reader.aggregate(aggregation));
    }
}
