package dev.plinth.store.mysql.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import dev.plinth.store.schema.BulkLoader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Its rows commit as they come: undoing the change drops their tables. */
final class MySqlLoader implements BulkLoader {
    private final SchemaSession session;
    private final MySqlWriteSql writes;
    private final Map<Long, Long> heads = new HashMap<>();

    MySqlLoader(SchemaSession session, MySqlWriteSql writes) {
        this.session = session;
        this.writes = writes;
    }

    @Override
    public void insert(Table table, List<Column> columns, List<Object[]> rows) {
        session.inTransaction(() -> writes.insert(table, columns, rows)
                .forEach(insert -> session.run(insert.sql().text(), insert.sql().parameters())));
    }

    @Override
    public void generateAfter(Table table, Column column, long last) {
        session.run("ALTER TABLE " + session.names().table(table.tableName()) + " AUTO_INCREMENT = "
                + Long.toUnsignedString(last + 1));
    }

    @Override
    public void numberEventsAfter(long tableId, long position) {
        heads.put(tableId, position);
    }

    void writeHeads() {
        heads.forEach((tableId, position) -> session.own("INSERT INTO @heads VALUES (?, ?)", tableId, position));
    }
}
