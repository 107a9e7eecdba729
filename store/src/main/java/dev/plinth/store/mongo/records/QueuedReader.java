package dev.plinth.store.mongo.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.Backlog;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.List;

/** Counts the reads under way, which MongoDB's driver would queue without limit. */
record QueuedReader(Reader reader, Backlog backlog) implements Reader {
    @Override
    public void admit() {
        backlog.admit();
    }

    @Override
    public Future<List<Object[]>> select(Select select) {
        return backlog.counting(reader.select(select));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return backlog.counting(reader.count(table, where));
    }

    @Override
    public Future<List<Object[]>> aggregate(Aggregation aggregation) {
        return backlog.counting(reader.aggregate(aggregation));
    }
}
