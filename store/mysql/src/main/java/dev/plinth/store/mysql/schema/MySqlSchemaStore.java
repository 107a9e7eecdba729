package dev.plinth.store.mysql.schema;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import dev.plinth.store.schema.SchemaStore;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.sql.SchemaChangeRetries;
import dev.plinth.store.sql.SqlSession;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlConnection;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Schema changes where each DDL statement commits by itself. A change notes in the {@link MySqlSchemaJournal} how to undo each
 * statement before it runs it, and destroys nothing until its catalog has committed. Whoever finds a change that
 * nobody is running settles it.
 */
public final class MySqlSchemaStore implements SchemaStore {
    private static final Logger log = LoggerFactory.getLogger(MySqlSchemaStore.class);

    private final Pool pool;
    private final MySqlWriteSql writes;
    private final MySqlNames names;

    public MySqlSchemaStore(Pool pool, MySqlWriteSql writes) {
        this.pool = pool;
        this.writes = writes;
        this.names = writes.dialect().names();
    }

    @Override
    public Catalog load(Catalog known) {
        return inSession(session -> {
            if (MySqlSchemaJournal.isUnsettled(session)) {
                session.ifUnlocked(() -> settleOrLeave(() -> MySqlSchemaJournal.settle(session)));
            }
            return new MySqlCatalog(session.connection(), names).load(known);
        });
    }

    @Override
    public <T> T change(Function<SchemaTransaction, T> work) {
        return SchemaChangeRetries.whileContended(
                () -> inSession(session -> session.locked(() -> attempt(session, work))));
    }

    private <T> T attempt(SchemaSession session, Function<SchemaTransaction, T> work) {
        MySqlSchemaJournal.settle(session);
        boolean committed = false;
        try {
            MySqlSchemaTransaction transaction = new MySqlSchemaTransaction(session, writes);
            T result = work.apply(transaction);
            transaction.commit();
            committed = true;
            return result;
        } finally {
            // Writers wait for an undo, but nobody waits for what a kept change has left to drop.
            settleOrLeave(
                    committed
                            ? () -> MySqlSchemaJournal.settle(session)
                            : () -> SchemaChangeRetries.whileContended(() -> {
                                MySqlSchemaJournal.settle(session);
                                return Nothing.NOTHING;
                            }));
        }
    }

    private static void settleOrLeave(Runnable settling) {
        try {
            settling.run();
        } catch (PlinthException refusal) {
            log.warn("A schema change is not yet settled, and will be tried again: {}", refusal.getMessage());
        }
    }

    private <T> T inSession(Function<SchemaSession, T> work) {
        SqlConnection connection = SqlSession.await(pool.getConnection(), MySqlErrors::translate);
        try {
            return work.apply(new SchemaSession(connection, names));
        } finally {
            connection.close();
        }
    }
}
