package dev.plinth.store.postgres.schema;

import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.schema.SchemaStore;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.sql.SchemaChangeRetries;
import java.time.Duration;
import java.util.function.Function;

/** Schema changes on PostgreSQL, where DDL is transactional: a change and its catalog commit together. */
public final class PostgresSchemaStore implements SchemaStore {
    /** "plinth" in ASCII, then 2. */
    private static final long SCHEMA_LOCK = 0x706C696E746802L;

    /**
     * Readers queue behind a change that waits for a table, so it gives up soon and tries again. That is also sooner
     * than the server looks for deadlocks, so in one it is the change that yields.
     */
    private static final Duration LOCK_WAIT = Duration.ofMillis(200);

    private static final String BEGIN =
            "BEGIN; SET LOCAL statement_timeout = %d; SELECT pg_advisory_xact_lock(%d)::text; SET LOCAL lock_timeout = %d"
                    .formatted(SchemaContract.LONGEST_CHANGE.toMillis(), SCHEMA_LOCK, LOCK_WAIT.toMillis());

    private final PostgresConnections connections;
    private final PostgresNames names;

    public PostgresSchemaStore(PostgresConnections connections, PostgresNames names) {
        this.connections = connections;
        this.names = names;
    }

    @Override
    public Catalog load(Catalog known) {
        return connections.inTransaction("BEGIN READ ONLY", session -> new PostgresCatalog(session).load(known));
    }

    @Override
    public <T> T change(Function<SchemaTransaction, T> work) {
        return SchemaChangeRetries.whileContended(() -> connections.inTransaction(BEGIN, session -> {
            session.allowStatementsOf(SchemaContract.LONGEST_CHANGE);
            return work.apply(new PostgresSchemaTransaction(session, names));
        }));
    }
}
