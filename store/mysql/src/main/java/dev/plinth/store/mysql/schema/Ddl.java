package dev.plinth.store.mysql.schema;

import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.sql.MySqlNames;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;

/** Alters tables, each time with a way back. */
record Ddl(SchemaSession session, MySqlSchemaJournal journal) {
    MySqlNames names() {
        return session.names();
    }

    ShownTable show(TableName table) {
        return ShownTable.of(session, table)
                .orElseThrow(
                        () -> StoreErrors.changeRefused("the table " + table.name() + " was dropped outside Plinth"));
    }

    void alter(TableName table, String action, String undo) {
        String alter = "ALTER TABLE " + names().table(table) + " ";
        journal.run(alter + action, alter + undo);
    }

    /** For what stands aside until the change is kept. */
    static String spareName() {
        return "plinth_aside_"
                + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    }
}
