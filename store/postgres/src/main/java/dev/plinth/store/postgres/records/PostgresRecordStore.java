package dev.plinth.store.postgres.records;

import dev.plinth.store.RecordStore;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresDialect;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.read.Reader;
import dev.plinth.store.sql.Dialect;
import dev.plinth.store.sql.PipelinedReads;
import dev.plinth.store.sql.PooledReads;
import dev.plinth.store.sql.ReadRoute;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlReader;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.function.Function;
import java.util.stream.Collectors;

public final class PostgresRecordStore implements RecordStore {
    /** Other writers queue behind a transaction that waits for a table, so it does not wait long. */
    private static final String LOCK_TABLES = "; SET LOCAL lock_timeout = '2s'; LOCK TABLE ";

    private final PostgresConnections connections;
    private final PostgresNames names;
    private final Admission admission;
    private final PooledReads pool;

    public PostgresRecordStore(Vertx vertx, PostgresConnections connections, PostgresNames names) {
        this.admission = new Admission(vertx, connections.settings(), "sql");
        this.pool = new PooledReads(vertx, admission, connections.pool()::getConnection, connections.canceller());
        this.connections = connections;
        this.names = names;
    }

    @Override
    public Reader openReader() {
        return reader(
                names,
                connections
                        .openPipeline()
                        .<ReadRoute>map(pipeline -> new PipelinedReads(pipeline, pool))
                        .orElse(pool));
    }

    @Override
    public <T> T transact(TableUse use, IsolationLevel level, Function<Transaction, T> work) {
        return admission.holding(
                use,
                () -> connections.inTransaction(begin(level), session -> {
                    PostgresTransaction transaction = new PostgresTransaction(names, session);
                    T result = work.apply(transaction);
                    transaction.checkRevisions(level);
                    return result;
                }));
    }

    @Override
    public <T> T readConsistently(Function<Reader, T> work) {
        return admission.holding(
                TableUse.ANY_READ,
                () -> connections.inTransaction(
                        "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
                        session -> work.apply(reader(names, pool.within(session.connection(), false)))));
    }

    @Override
    public StoreSettings settings() {
        return connections.settings();
    }

    @Override
    public SqlViews views() {
        return new PostgresViews(connections, pool, names);
    }

    @Override
    public SqlStatements statements() {
        return new PostgresStatements(connections, names);
    }

    @Override
    public Outbox outbox() {
        return new PostgresOutbox(connections);
    }

    /** A table lock takes no snapshot, so the transaction sees all that the writers before it committed. */
    private String begin(IsolationLevel level) {
        String begin = "BEGIN ISOLATION LEVEL " + (level.serializable() ? "SERIALIZABLE" : "READ COMMITTED");
        return level.exclusive().isEmpty()
                ? begin
                : level.exclusive().stream()
                        .map(names::table)
                        .sorted()
                        .collect(Collectors.joining(", ", begin + LOCK_TABLES, " IN EXCLUSIVE MODE"));
    }

    static Reader reader(PostgresNames names, ReadRoute lane) {
        Dialect dialect = new PostgresDialect(names);
        return new SqlReader(() -> new Sql(dialect), lane, (failure, _) -> PostgresErrors.failed(failure));
    }

    @Override
    public Future<Void> ping() {
        return connections.ping();
    }
}
