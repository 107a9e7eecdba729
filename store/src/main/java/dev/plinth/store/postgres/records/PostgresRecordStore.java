package dev.plinth.store.postgres.records;

import dev.plinth.store.RecordStore;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresDialect;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.read.Reader;
import dev.plinth.store.sql.Dialect;
import dev.plinth.store.sql.Lanes;
import dev.plinth.store.sql.QuickLane;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlReader;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import io.vertx.sqlclient.SqlClient;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

public final class PostgresRecordStore implements RecordStore {
    private final PostgresConnections connections;
    private final PostgresNames names;

    public PostgresRecordStore(PostgresConnections connections, PostgresNames names) {
        this.connections = connections;
        this.names = names;
    }

    @Override
    public Reader openReader() {
        return reader(
                names, connections.pool(), new Lanes(new QuickLane(connections.openPipeline()), connections.backlog()));
    }

    @Override
    public <T> T transact(Function<Transaction, T> work) {
        return connections.inTransaction("BEGIN ISOLATION LEVEL READ COMMITTED", session -> {
            PostgresTransaction transaction = new PostgresTransaction(names, session);
            T result = work.apply(transaction);
            transaction.checkRevisions();
            return result;
        });
    }

    @Override
    public <T> T readConsistently(Function<Reader, T> work) {
        return connections.inTransaction(
                "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
                session -> work.apply(reader(names, session.connection(), null)));
    }

    @Override
    public SqlViews views() {
        return new PostgresViews(connections, names);
    }

    @Override
    public SqlStatements statements() {
        return new PostgresStatements(connections, names);
    }

    @Override
    public Outbox outbox() {
        return new PostgresOutbox(connections);
    }

    static Reader reader(PostgresNames names, SqlClient client, @Nullable Lanes lanes) {
        Dialect dialect = new PostgresDialect(names);
        return new SqlReader(() -> new Sql(dialect), client, lanes, (failure, _) -> PostgresErrors.failed(failure));
    }

    @Override
    public Future<Void> ping() {
        return connections.ping();
    }
}
