package dev.plinth.store.postgres.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresWriteSql;
import dev.plinth.store.schema.BulkLoader;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlSession;
import io.vertx.sqlclient.Tuple;
import java.util.List;

record PostgresLoader(SqlSession session, PostgresNames names) implements BulkLoader {
    @Override
    public void insert(Table table, List<Column> columns, List<Object[]> rows) {
        Sql sql = new PostgresWriteSql(names, table).insert(columns, rows);
        session.run(sql.text(), sql.parameters());
    }

    @Override
    public void generateAfter(Table table, Column column, long last) {
        session.run(
                "SELECT setval(pg_get_serial_sequence($1, $2), $3::int8)",
                Tuple.of(names.table(table.tableName()), column.name(), last));
    }

    @Override
    public void numberEventsAfter(long tableId, long position) {
        session.run("INSERT INTO plinth_system.heads VALUES ($1, $2)", Tuple.of(tableId, position));
    }
}
