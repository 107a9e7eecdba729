package dev.plinth.store.postgres.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.WriteSql;
import dev.plinth.store.schema.Loader;
import dev.plinth.store.sql.Session;
import dev.plinth.store.sql.Sql;
import io.vertx.sqlclient.Tuple;
import java.util.List;

record PostgresLoader(Session session, PostgresNames names) implements Loader {
    @Override
    public void insert(Table table, List<Column> columns, List<Object[]> rows) {
        Sql sql = new WriteSql(names, table).insert(columns, rows);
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
