package dev.plinth.store.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Portion;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.RowCollector;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.SqlClient;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/** Runs reads on a pool or on one connection. */
public final class SqlReader implements Reader {
    private final Supplier<Sql> statements;
    private final SqlClient client;
    private final @Nullable Lanes lanes;
    private final Recovery recovery;

    /** Answers a read that has failed: with the failure in Plinth's terms, or by reading once more. */
    @FunctionalInterface
    public interface Recovery {
        Future<Portion> from(Throwable failure, Supplier<Future<Portion>> again);
    }

    public SqlReader(Supplier<Sql> statements, SqlClient client, @Nullable Lanes lanes, Recovery recovery) {
        this.statements = statements;
        this.client = client;
        this.lanes = lanes;
        this.recovery = recovery;
    }

    @Override
    public void admit() {
        if (lanes != null) {
            lanes.backlog().admit();
        }
    }

    @Override
    public Future<Portion> select(Select select, RowBudget budget) {
        return run(sql -> SelectSql.select(sql, select), select, budget);
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return run(sql -> SelectSql.count(sql, table, where), null, RowBudget.UNLIMITED)
                .map(counted -> (Long) counted.rows().getFirst()[0]);
    }

    @Override
    public Future<Portion> aggregate(Aggregation aggregation, RowBudget budget) {
        return run(sql -> AggregateSql.of(sql, aggregation), null, budget);
    }

    private Future<Portion> run(Consumer<Sql> writer, @Nullable Select select, RowBudget budget) {
        Sql sql = statements.get();
        try {
            writer.accept(sql);
        } catch (PlinthException beyondTheDialect) {
            return Future.failedFuture(beyondTheDialect);
        }
        Supplier<Future<Portion>> read = () -> read(sql, select, budget);
        return read.get().recover(failure -> recovery.from(failure, read));
    }

    private Future<Portion> read(Sql sql, @Nullable Select select, RowBudget budget) {
        RowCollector<Row> rows = sql.collector(budget);
        String text = sql.text();
        Collector<Row, ?, RowCollector<Row>> collecting = Collector.of(() -> rows, RowCollector::add, (one, _) -> one);
        Function<SqlClient, Future<?>> read =
                on -> on.preparedQuery(text).collecting(collecting).execute(sql.parameters());
        return send(text, read, select).map(_ -> rows.portion());
    }

    private Future<?> send(String text, Function<SqlClient, Future<?>> read, @Nullable Select select) {
        if (lanes == null) {
            return read.apply(client);
        }
        return select != null && lanes.quick().admits(select, text)
                ? lanes.quick().run(text, read)
                : lanes.backlog().counting(read.apply(client));
    }
}
