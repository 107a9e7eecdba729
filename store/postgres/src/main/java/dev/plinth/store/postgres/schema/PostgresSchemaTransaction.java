package dev.plinth.store.postgres.schema;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.Refusals;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.Ledger;
import dev.plinth.store.schema.Loader;
import dev.plinth.store.schema.Rows;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.schema.Step;
import dev.plinth.store.sql.Session;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** One schema change's transaction. */
final class PostgresSchemaTransaction implements SchemaTransaction {
    private final Session session;
    private final PostgresNames names;

    PostgresSchemaTransaction(Session session, PostgresNames names) {
        this.session = session;
        this.names = names;
    }

    @Override
    public Catalog load(Catalog known) {
        return new StoredCatalog(session).load(known);
    }

    @Override
    public void save(Catalog before, Catalog after) {
        new StoredCatalog(session).save(before, after);
    }

    @Override
    public void lock(Collection<TableName> tables) {
        if (!tables.isEmpty()) {
            execute("LOCK TABLE " + tables.stream().map(names::table).collect(joining(", ")));
        }
    }

    @Override
    public long count(Rows rows) {
        return new RowCounter(session, names).count(rows);
    }

    @Override
    public void apply(Step step) {
        execute(String.join("; ", new StepSql(names).statements(step)));
    }

    @Override
    public List<FoundTable> inspect(String database) {
        return new Inspection(session, names.schema(database)).tables();
    }

    @Override
    public Ledger ledger(String section) {
        return new PostgresLedger(session, section);
    }

    @Override
    public Loader loader() {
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
            case "42P06", "42P07", "42701", "42710" -> Future.failedFuture(Refusals.nameTaken(reason));
            case "23502" -> Future.failedFuture(Refusals.noOneRow(refusal.getTable(), refusal.getColumn()));
            case "53200" ->
                Future.failedFuture(
                        ErrorCode.LIMIT_EXCEEDED.because(
                                "The change touches more tables than the database can lock at once. Split it, or raise max_locks_per_transaction."));
            case String state
            when Stream.of("0A", "22", "23", "2B", "42", "54").anyMatch(state::startsWith) ->
                Future.failedFuture(Refusals.changeRefused(reason));
            default -> PostgresErrors.failed(failure);
        };
    }
}
