package dev.plinth.store.schema;

import dev.plinth.core.schema.Catalog;
import java.util.Map;
import java.util.function.Function;

/** The catalog and the physical tables of one database server. Every method blocks. */
public interface SchemaStore {
    /** The newest catalog. Only what has changed since {@code known} is read; when nothing has, it is returned. */
    Catalog load(Catalog known);

    /**
     * Runs the work under a lock that every node shares. All that it does is kept when it returns, and nothing when it
     * throws or the process dies. It runs again when it could not get at a table, so it must have no other effects.
     */
    <T> T change(Function<SchemaTransaction, T> work);

    /**
     * All that the schema service keeps.
     *
     * @param ledger the notes of every {@link Ledger}, by section and key
     */
    record SchemaState(Catalog catalog, Map<String, Map<String, String>> ledger) {}
}
