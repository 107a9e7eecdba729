package dev.plinth.store.mysql.records;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.store.RecordStore;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.MySqlDialect;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.sql.PipelinedReads;
import dev.plinth.store.sql.PooledReads;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlReader;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import java.util.function.Function;
import java.util.function.Supplier;

public final class MySqlRecordStore implements RecordStore {
    /** InnoDB then locks each row and gap that the transaction reads, against writers of every level. */
    private static final String SERIALIZABLE = "; SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; START TRANSACTION";

    private final StoreSettings settings;
    private final MySqlConnections connections;
    private final MySqlDialect dialect;
    private final MySqlWriteSql writes;
    private final Fences fences;
    private final MySqlOutbox outbox;
    private final Admission admission;
    private final PooledReads pool;

    public MySqlRecordStore(StoreSettings settings, MySqlConnections connections, MySqlWriteSql writes) {
        this.admission = new Admission(connections.vertx(), settings, "sql");
        this.pool = new PooledReads(
                connections.vertx(), admission, connections.pool()::getConnection, new QueryKiller(connections.pool()));
        this.settings = settings;
        this.connections = connections;
        this.dialect = writes.dialect();
        this.writes = writes;
        this.fences = new Fences(connections, dialect.names());
        this.outbox = new MySqlOutbox(connections, dialect.names());
    }

    @Override
    public Reader openReader() {
        return new SqlReader(
                () -> new Sql(dialect), new PipelinedReads(connections.openPipeline(), pool), this::readAgain);
    }

    /** A write that met a change waits for it. If the change was undone, the write is only to be repeated. */
    @Override
    public <T> T transact(TableUse use, IsolationLevel level, Function<Transaction, T> work) {
        Revisions revisions = new Revisions(dialect.names(), fences);
        try {
            return admission.holding(
                    use,
                    () -> connections.inTransaction(level.serializable() ? SERIALIZABLE : "", "", session -> {
                        MySqlTransaction transaction =
                                new MySqlTransaction(session, writes, outbox, revisions, level.exclusive());
                        T result = work.apply(transaction);
                        transaction.finish();
                        return result;
                    }));
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.SCHEMA_CHANGED) {
                throw refusal;
            }
            fences.opened(revisions.fencedOff()).await();
            throw revisions.fencedOff() != null
                            && revisions.areCurrent(connections.pool()).await()
                    ? StoreErrors.contended()
                    : refusal;
        }
    }

    @Override
    public <T> T readConsistently(Function<Reader, T> work) {
        return afterAnyChange(() -> admission.holding(
                TableUse.ANY_READ,
                () -> connections.inTransaction(
                        MySqlViews.SNAPSHOT,
                        "",
                        session -> work.apply(new SqlReader(
                                () -> new Sql(dialect),
                                pool.within(session.connection(), false),
                                (failure, _) -> MySqlErrors.failed(failure))))));
    }

    @Override
    public StoreSettings settings() {
        return settings;
    }

    @Override
    public SqlViews views() {
        return new MySqlViews(connections, pool, dialect);
    }

    @Override
    public SqlStatements statements() {
        return new MySqlStatements(connections, dialect, fences);
    }

    @Override
    public Outbox outbox() {
        return outbox;
    }

    @Override
    public Future<Void> ping() {
        return connections.ping();
    }

    /** The catalog that explains a failure is not there until the change has ended. */
    private <T> T afterAnyChange(Supplier<T> work) {
        try {
            return work.get();
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.SCHEMA_CHANGED) {
                fences.opened(null).await();
            }
            throw refusal;
        }
    }

    /** A read that finds its table altered waits for the change, which may yet be undone, and then tries once more. */
    private Future<PartialResult> readAgain(Throwable failure, Supplier<Future<PartialResult>> again) {
        Throwable translated = MySqlErrors.translate(failure);
        return translated instanceof PlinthException refusal && refusal.code() == ErrorCode.SCHEMA_CHANGED
                ? fences.opened(null).compose(_ -> again.get().recover(MySqlErrors::failed))
                : Future.failedFuture(translated);
    }
}
