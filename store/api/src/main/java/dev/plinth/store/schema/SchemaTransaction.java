package dev.plinth.store.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableName;
import java.util.Collection;
import java.util.List;

/** What a schema change may do while it holds the lock. */
public interface SchemaTransaction {
    /** As {@link SchemaStore#load}; nobody else can change it until this transaction ends. */
    Catalog load(Catalog known);

    /** Stores the version, the databases, and the definitions whose revision is the new version. */
    void save(Catalog before, Catalog after);

    /**
     * Tells, before the first step, what the tables that it touches are to become. It changes nothing, and refuses with
     * {@code INVALID_SCHEMA} a table that is beyond the server's limits.
     */
    default void expect(List<TableLayout> tables) {}

    /** Waits for the work under way on these tables, and keeps out any more. */
    void lock(Collection<TableName> tables);

    long count(AffectedRows rows);

    void apply(SchemaStep step);

    /** The tables that physically exist in a database, whoever made them. */
    List<FoundTable> inspect(String database);

    Ledger ledger(String section);

    BulkLoader loader();
}
