package dev.plinth.store.postgres.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.store.schema.SchemaState;
import dev.plinth.store.sql.Session;
import io.vertx.sqlclient.Row;
import java.util.Map;
import java.util.TreeMap;

/** Keeps schema changes from committing until the session's transaction ends. */
public final class SchemaHold {
    private SchemaHold() {}

    /** Every change updates the catalog's row, so it is enough to hold that table. */
    public static SchemaState take(Session session) {
        session.run("LOCK TABLE plinth_system.catalog IN SHARE MODE");
        Map<String, Map<String, String>> ledger = new TreeMap<>();
        for (Row note : session.run("SELECT section, key, value FROM plinth_system.ledger")) {
            ledger.computeIfAbsent(note.getString(0), _ -> new TreeMap<>()).put(note.getString(1), note.getString(2));
        }
        return new SchemaState(new StoredCatalog(session).load(Catalog.EMPTY), ledger);
    }
}
