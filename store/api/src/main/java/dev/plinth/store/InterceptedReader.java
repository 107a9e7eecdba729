package dev.plinth.store;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.function.Supplier;

/** Passes each read of another reader through an interceptor. */
public record InterceptedReader(Reader reader, Interceptor interceptor) implements Reader {
    public interface Interceptor {
        /** @param read begins the read of those tables */
        <T> Future<T> around(TableUse use, Supplier<Future<T>> read);
    }

    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        return interceptor.around(TableUse.of(select), () -> reader.select(select, budget));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return interceptor.around(TableUse.of(table, where), () -> reader.count(table, where));
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return interceptor.around(TableUse.of(aggregation), () -> reader.aggregate(aggregation, budget));
    }
}
