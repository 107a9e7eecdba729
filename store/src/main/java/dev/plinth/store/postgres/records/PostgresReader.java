package dev.plinth.store.postgres.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.AggregateSql;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.SelectSql;
import dev.plinth.store.postgres.sql.Sql;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.sqlclient.SqlClient;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs reads on a pool or on one connection. */
final class PostgresReader implements Reader {
    private final PostgresNames names;
    private final SqlClient client;
    private final @Nullable QuickLane quickLane;

    PostgresReader(PostgresNames names, SqlClient client, @Nullable QuickLane quickLane) {
        this.names = names;
        this.client = client;
        this.quickLane = quickLane;
    }

    @Override
    public Future<List<Object[]>> select(Select select) {
        Sql sql = SelectSql.select(names, select);
        String text = sql.text();
        if (quickLane != null && quickLane.admits(select, text)) {
            return quickLane.run(text, sql.parameters()).map(sql::decode).recover(PostgresErrors::failed);
        }
        return run(sql);
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return run(SelectSql.count(names, table, where)).map(rows -> (Long) rows.getFirst()[0]);
    }

    @Override
    public Future<List<Object[]>> aggregate(Aggregation aggregation) {
        return run(AggregateSql.of(names, aggregation));
    }

    private Future<List<Object[]>> run(Sql sql) {
        return client.preparedQuery(sql.text())
                .execute(sql.parameters())
                .map(sql::decode)
                .recover(PostgresErrors::failed);
    }
}
