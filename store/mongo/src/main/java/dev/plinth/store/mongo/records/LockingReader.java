package dev.plinth.store.mongo.records;

import dev.plinth.core.bus.Procedures;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.RecordStore;
import dev.plinth.store.TableUse;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.function.Function;

/** Reads a table of a standalone server as one of its writers, so that no write which may yet be undone is under way. */
final class LockingReader implements Reader {
    private static final int MOST_UNDER_WAY = 256;

    private final RecordStore store;
    private final Procedures procedures;

    LockingReader(Vertx vertx, RecordStore store) {
        this.store = store;
        this.procedures = new Procedures(vertx, "reads for indexes", MOST_UNDER_WAY);
    }

    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        return inTurn(select.table(), reader -> reader.select(select, budget));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return inTurn(table, reader -> reader.count(table, where));
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return inTurn(aggregation.table(), reader -> reader.aggregate(aggregation, budget));
    }

    private <T> Future<T> inTurn(Table table, Function<Reader, Future<T>> read) {
        return procedures.run(() -> store.transact(TableUse.writing(table), transaction -> {
            // Here a lock is on the whole table, however few rows it asks for.
            transaction.lock(table, Condition.TRUE, Transaction.Intent.UPDATE, 0);
            return read.apply(transaction.reader()).await();
        }));
    }
}
