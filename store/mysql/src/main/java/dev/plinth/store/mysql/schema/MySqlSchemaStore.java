package dev.plinth.store.mysql.schema;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.WriteSql;
import dev.plinth.store.schema.SchemaStore;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.sql.Patience;
import dev.plinth.store.sql.Session;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlConnection;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Schema changes where each DDL statement commits by itself. A change notes in the {@link Journal} how to undo each
 * statement before it runs it, and destroys nothing until its catalog has committed. Whoever finds a change that
 * nobody is running settles it.
 */
public final class MySqlSchemaStore implements SchemaStore {
    private static final Logger log = LoggerFactory.getLogger(MySqlSchemaStore.class);

    private final Pool pool;
    private final WriteSql writes;
    private final MySqlNames names;

    public MySqlSchemaStore(Pool pool, WriteSql writes) {
        this.pool = pool;
        this.writes = writes;
        this.names = writes.dialect().names();
    }

    @Override
    public Catalog load(Catalog known) {
        return inSession(session -> {
            if (Journal.isUnsettled(session)) {
                session.ifUnlocked(() -> settleOrLeave(() -> Journal.settle(session)));
            }
            return new StoredCatalog(session.connection(), names).load(known);
        });
    }

    @Override
    public <T> T change(Function<SchemaTransaction, T> work) {
        return Patience.whileContended(() -> inSession(session -> session.locked(() -> attempt(session, work))));
    }

    private <T> T attempt(SchemaSession session, Function<SchemaTransaction, T> work) {
        Journal.settle(session);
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
                            ? () -> Journal.settle(session)
                            : () -> Patience.whileContended(() -> {
                                Journal.settle(session);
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
        SqlConnection connection = Session.await(pool.getConnection(), MySqlErrors::translate);
        try {
            return work.apply(new SchemaSession(connection, names));
        } finally {
            connection.close();
        }
    }
}
