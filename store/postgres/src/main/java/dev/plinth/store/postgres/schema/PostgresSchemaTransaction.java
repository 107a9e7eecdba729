package dev.plinth.store.postgres.schema;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.BulkLoader;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.Ledger;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.sql.SqlSession;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** One schema change's transaction. */
final class PostgresSchemaTransaction implements SchemaTransaction {
    private final SqlSession session;
    private final PostgresNames names;

    PostgresSchemaTransaction(SqlSession session, PostgresNames names) {
        this.session = session;
        this.names = names;
    }

    @Override
    public Catalog load(Catalog known) {
        return new PostgresCatalog(session).load(known);
    }

    @Override
    public void save(Catalog before, Catalog after) {
        new PostgresCatalog(session).save(before, after);
    }

    @Override
    public void lock(Collection<TableName> tables) {
        if (!tables.isEmpty()) {
            execute("LOCK TABLE " + tables.stream().map(names::table).collect(joining(", ")));
        }
    }

    @Override
    public long count(AffectedRows rows) {
        return new PostgresRowCounter(session, names).count(rows);
    }

    @Override
    public void apply(SchemaStep step) {
        execute(String.join("; ", new StepSql(names).statements(step)));
    }

    @Override
    public List<FoundTable> inspect(String database) {
        return new PostgresIntrospection(session, names.schema(database)).tables();
    }

    @Override
    public Ledger ledger(String section) {
        return new PostgresLedger(session, section);
    }

    @Override
    public BulkLoader loader() {
        return new PostgresLoader(session, names);
    }

    private void execute(String sql) {
        session.connection()
                .query(sql)
                .execute()
                .recover(PostgresSchemaTransaction::failed)
                .await();
    }

    /** The same SQLSTATE means something else to DDL than to a record's write. */
    private static <T> Future<T> failed(Throwable failure) {
        if (!(failure instanceof PgException refusal)) {
            return PostgresErrors.failed(failure);
        }
        String reason = refusal.getErrorMessage();
        return switch (refusal.getSqlState()) {
            case "42P06", "42P07", "42701", "42710" -> Future.failedFuture(StoreErrors.nameTaken(reason));
            case "23502" -> Future.failedFuture(StoreErrors.noOneRow(refusal.getTable(), refusal.getColumn()));
            case "53200" ->
                Future.failedFuture(
                        ErrorCode.LIMIT_EXCEEDED.because(
                                "The change touches more tables than the database can lock at once. Split it, or raise max_locks_per_transaction."));
            case String state
            when Stream.of("0A", "22", "23", "2B", "42", "54").anyMatch(state::startsWith) ->
                Future.failedFuture(StoreErrors.changeRefused(reason));
            default -> PostgresErrors.failed(failure);
        };
    }
}
