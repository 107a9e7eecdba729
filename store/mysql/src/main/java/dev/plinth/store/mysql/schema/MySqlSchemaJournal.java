package dev.plinth.store.mysql.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.store.mysql.connection.MySqlErrors;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The statements that would make the tables agree with the catalog, newest first. While a change runs, they are its
 * undo log. Its commit replaces them with the statements that drop what it set aside. So recovery is the same after a
 * failure, a commit or a crash: run them all. Use it only under the schema lock.
 */
final class MySqlSchemaJournal {
    /**
     * Each DDL statement is atomic, but a crash leaves it unknown whether the last one ran. So an entry may find its
     * work done: the database, table, column, index or constraint is already there, or already gone.
     */
    private static final Set<Integer> ALREADY_SO =
            Set.of(1007, 1008, 1022, 1049, 1050, 1051, 1054, 1060, 1061, 1091, 1146, 1826);

    private final SchemaSession session;
    private final Set<Long> closed = new HashSet<>();
    private boolean begun;

    MySqlSchemaJournal(SchemaSession session) {
        this.session = session;
    }

    /** On a read replica it is the source's to settle. */
    static boolean isUnsettled(SchemaSession session) {
        return session.run(session.names().own("SELECT changing FROM @catalog") + " WHERE changing AND NOT @@read_only")
                        .size()
                > 0;
    }

    static void settle(SchemaSession session) {
        if (!isUnsettled(session)) {
            return;
        }
        session.withoutKeyChecks(() -> {
            for (Row entry : session.own("SELECT id, statement FROM @journal ORDER BY id DESC")) {
                session.unless(ALREADY_SO, entry.getString(1));
                session.own("DELETE FROM @journal WHERE id = ?", entry.getLong(0));
            }
        });
        session.own("UPDATE @fences SET closed = FALSE WHERE closed");
        session.own("UPDATE @catalog SET changing = FALSE");
    }

    /** @param undo must do no harm if {@code statement} has not run */
    void run(String statement, String undo) {
        begin();
        session.own("INSERT INTO @journal (statement) VALUES (?)", undo);
        Future<?> answer = session.connection().query(statement).execute();
        answer.otherwiseEmpty().await();
        if (answer.failed() && MySqlErrors.number(answer.cause()) != 0) {
            session.own("DELETE FROM @journal ORDER BY id DESC LIMIT 1");
        }
        SchemaSession.await(answer);
    }

    /** Waits for the writes under way on a table, and keeps out any more until the change is kept or undone. */
    void closeFence(long tableId) {
        begin();
        if (closed.add(tableId)) {
            session.own("INSERT INTO @fences VALUES (?, TRUE) ON DUPLICATE KEY UPDATE closed = TRUE", tableId);
        }
    }

    /** Call inside the transaction that saves the catalog. */
    void keep(List<String> finishing, Catalog catalog) {
        if (!begun) {
            return;
        }
        session.own("DELETE FROM @journal");
        finishing.forEach(statement -> session.own("INSERT INTO @journal (statement) VALUES (?)", statement));
        closed.stream()
                .filter(id -> catalog.findTable(id).isEmpty())
                .forEach(id -> session.own("DELETE FROM @fences WHERE table_id = ?", id));
        session.own("UPDATE @fences SET closed = FALSE WHERE closed");
    }

    /** This waits for a backup, which holds the catalog's row. */
    private void begin() {
        if (!begun) {
            session.own("UPDATE @catalog SET changing = TRUE");
            begun = true;
        }
    }
}
