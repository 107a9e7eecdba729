package dev.plinth.store.mysql.schema;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.sql.CatalogRows;
import dev.plinth.store.sql.SchemaChangeRetries;
import io.vertx.sqlclient.SqlConnection;
import java.util.Comparator;

/** The catalog's rows. Its methods block. */
public final class MySqlCatalog {
    /** One statement, so that it sees one moment. The catalog's own row sorts first. */
    private static final String LOAD = """
            SELECT 0 AS id, "databases", version, next_id FROM @catalog
            UNION ALL
            SELECT id, CASE WHEN revision > ? THEN definition END, 0, 0 FROM @definitions WHERE (SELECT version FROM @catalog) > ?""";

    private final SchemaSession session;

    public MySqlCatalog(SqlConnection connection, MySqlNames names) {
        this.session = new SchemaSession(connection, names);
    }

    /** Keeps changes from beginning or committing until the connection's transaction ends. */
    public SchemaState hold() {
        SchemaChangeRetries.whileContended(() -> requireSettled(""));
        requireSettled(" LOCK IN SHARE MODE");
        return new SchemaState(
                load(Catalog.EMPTY), CatalogRows.ledger(session.own("SELECT section, name, value FROM @ledger")));
    }

    /** Sorted here, since MySQL would take each whole definition into its sort buffer. */
    Catalog load(Catalog known) {
        return CatalogRows.read(
                session.own(LOAD, known.version(), known.version()).stream()
                        .sorted(Comparator.comparing(row -> row.getLong(0)))
                        .iterator(),
                known);
    }

    void save(Catalog before, Catalog after) {
        session.own(
                "UPDATE @catalog SET version = ?, next_id = ?, \"databases\" = ?",
                after.version(),
                after.nextId(),
                CatalogRows.text(after.databases()));
        CatalogRows.dropped(before, after).forEach(id -> session.own("DELETE FROM @definitions WHERE id = ?", id));
        for (TableDefinition table : CatalogRows.changed(before, after)) {
            session.own(
                    "REPLACE INTO @definitions VALUES (?, ?, ?)",
                    table.id(),
                    table.revision(),
                    CatalogRows.text(table));
        }
    }

    private Nothing requireSettled(String locking) {
        if (session.own("SELECT changing FROM @catalog" + locking)
                .iterator()
                .next()
                .getBoolean(0)) {
            throw ErrorCode.CONTENDED.because("A schema change is under way. Try again.");
        }
        return Nothing.NOTHING;
    }
}
