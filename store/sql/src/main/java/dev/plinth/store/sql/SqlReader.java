package dev.plinth.store.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.TableUse;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs reads on a pool or on one connection. */
public final class SqlReader implements Reader {
    private final Supplier<Sql> statements;
    private final ReadRoute route;
    private final Recovery recovery;

    /** Answers a read that has failed: with the failure in Plinth's terms, or by reading once more. */
    @FunctionalInterface
    public interface Recovery {
        Future<PartialResult> from(Throwable failure, Supplier<Future<PartialResult>> again);
    }

    public SqlReader(Supplier<Sql> statements, ReadRoute route, Recovery recovery) {
        this.statements = statements;
        this.route = route;
        this.recovery = recovery;
    }

    @Override
    public void admit(TableName table) {
        route.admit(table);
    }

    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        return run(
                sql -> SelectSql.select(sql, select),
                select.table(),
                select.where(),
                () -> TableUse.of(select),
                select,
                budget);
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return run(
                        sql -> SelectSql.count(sql, table, where),
                        table,
                        where,
                        () -> TableUse.of(table, where),
                        null,
                        RowBudget.UNLIMITED)
                .map(counted -> (Long) counted.rows().getFirst()[0]);
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return run(
                sql -> AggregateSql.of(sql, aggregation),
                aggregation.table(),
                aggregation.where(),
                () -> TableUse.of(aggregation),
                null,
                budget);
    }

    private Future<PartialResult> run(
            Consumer<Sql> writer,
            Table table,
            Condition where,
            Supplier<TableUse> use,
            @Nullable Select select,
            RowBudget budget) {
        Sql sql = statements.get();
        try {
            writer.accept(sql);
        } catch (PlinthException beyondTheDialect) {
            return Future.failedFuture(beyondTheDialect);
        }
        SqlRead read = new SqlRead(sql, sql.text(), budget, table, where, use, select, Trace.currentCancellation());
        return route.send(read).recover(failure -> recovery.from(failure, () -> route.send(read)));
    }
}
