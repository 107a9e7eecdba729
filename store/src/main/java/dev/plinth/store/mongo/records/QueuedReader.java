package dev.plinth.store.mongo.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.Backlog;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Portion;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;

/** Counts the reads under way, which MongoDB's driver would queue without limit. */
record QueuedReader(Reader reader, Backlog backlog) implements Reader {
    @Override
    public void admit() {
        backlog.admit();
    }

    @Override
    public Future<Portion> select(Select select, RowBudget budget) {
        return backlog.counting(reader.select(select, budget));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return backlog.counting(reader.count(table, where));
    }

    @Override
    public Future<Portion> aggregate(Aggregation aggregation, RowBudget budget) {
        return backlog.counting(reader.aggregate(aggregation, budget));
    }
}
