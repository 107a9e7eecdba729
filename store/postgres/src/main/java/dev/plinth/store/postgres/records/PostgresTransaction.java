package dev.plinth.store.postgres.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.postgres.schema.PostgresCatalog;
import dev.plinth.store.postgres.sql.PostgresDialect;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresWriteSql;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.sql.SelectSql;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** The writes of one transaction. */
final class PostgresTransaction implements Transaction {
    private static final String CHECK_REVISIONS = "SELECT plinth_system.check_revisions($1, $2)::text";
    /** A snapshot hides a change that has committed since it was taken, but a lock on the changed row fails. */
    private static final String LOCK_REVISIONS =
            "SELECT id FROM plinth_system.definitions WHERE id = ANY ($1::int8[]) FOR SHARE";

    private static final String LIMIT_SILENCE = "SELECT set_config('idle_in_transaction_session_timeout', $1, true)";
    private static final String LIMIT_LOCK_WAIT = "SELECT set_config('lock_timeout', $1, true)";
    private static final String ADVANCE_SEQUENCE = """
            SELECT setval(sequence, $3::int8) FROM pg_get_serial_sequence($1, $2) AS sequence
            WHERE $3::int8 > coalesce(pg_sequence_last_value(sequence::regclass), 0)""";

    private static final String LAST_GENERATED =
            "SELECT greatest(pg_sequence_last_value(pg_get_serial_sequence($1, $2)::regclass), max(%s), 0)::int8 FROM %s";

    private final PostgresNames names;
    private final SqlSession session;
    private final Map<Long, Long> revisionsWritten = new LinkedHashMap<>();

    PostgresTransaction(PostgresNames names, SqlSession session) {
        this.names = names;
        this.session = session;
    }

    @Override
    public void limitSilence(Duration longest) {
        session.runLater(LIMIT_SILENCE, Tuple.of(Long.toString(longest.toMillis())));
    }

    @Override
    public void limitLockWait(Duration longest) {
        session.runLater(LIMIT_LOCK_WAIT, Tuple.of(Long.toString(longest.toMillis())));
    }

    @Override
    public Reader reader() {
        return PostgresRecordStore.reader(
                names,
                read -> read.on(session.connection())
                        .recover(failure ->
                                Future.failedFuture(session.unseenFailure().orElse(failure))));
    }

    @Override
    public List<RowLock> lock(Table table, Condition where, Intent intent, int limit, LongPredicate keep) {
        Select select = Select.columns(table, table.columns(), where, limit).byKey();
        return SelectSql.select(new Sql(new PostgresDialect(names)), select)
                .append(intent == Intent.DELETE ? " FOR UPDATE" : " FOR NO KEY UPDATE")
                .lock(session, table, keep);
    }

    @Override
    public List<Row> insert(Table table, List<Column> columns, List<Object[]> rows) {
        List<Row> stored = rows(table, writing(table).insert(columns, rows));
        for (Column column : columns) {
            if (column.countedByStore()) {
                long highest = stored.stream()
                        .mapToLong(row -> row.value(column) instanceof Long given ? given : 0)
                        .max()
                        .orElse(0);
                session.runLater(ADVANCE_SEQUENCE, Tuple.of(names.table(table.tableName()), column.name(), highest));
            }
        }
        return stored;
    }

    @Override
    public List<Row> update(Table table, List<Column> columns, List<Object[]> rows) {
        return rows(table, writing(table).update(columns, rows));
    }

    @Override
    public void delete(Table table, Condition where) {
        Sql sql = writing(table).delete(where);
        session.run(sql.text(), sql.parameters());
    }

    @Override
    public void append(Outbox.Entry entry) {
        session.runLater(
                PostgresOutbox.APPEND,
                Tuple.of(entry.tableId(), entry.count(), entry.deletingTransaction(), Sql.binary(entry.lines())));
        if (entry.isLarge()) {
            session.awaitSent();
        }
    }

    @Override
    public SchemaState holdSchema() {
        return new PostgresCatalog(session).hold();
    }

    /** An adopted table may hold values that did not come from its sequence. */
    @Override
    public long lastGenerated(Table table, Column column) {
        String name = names.table(table.tableName());
        return session.run(LAST_GENERATED.formatted(Sql.quote(column.name()), name), Tuple.of(name, column.name()))
                .iterator()
                .next()
                .getLong(0);
    }

    /** The writes hold locks that any DDL on their tables needs, so no change can slip in between this and the commit. */
    void checkRevisions(IsolationLevel level) {
        if (!revisionsWritten.isEmpty()) {
            Long[] ids = revisionsWritten.keySet().toArray(Long[]::new);
            if (level.serializable()) {
                session.runLater(LOCK_REVISIONS, Tuple.tuple().addArrayOfLong(ids));
            }
            session.runLater(
                    CHECK_REVISIONS,
                    Tuple.tuple()
                            .addArrayOfLong(ids)
                            .addArrayOfLong(revisionsWritten.values().toArray(Long[]::new)));
        }
    }

    private PostgresWriteSql writing(Table table) {
        revisionsWritten.put(table.id(), table.definition().revision());
        return new PostgresWriteSql(names, table);
    }

    private List<Row> rows(Table table, Sql sql) {
        return sql.decode(session.run(sql.text(), sql.parameters())).stream()
                .map(cells -> new Row(table, cells))
                .toList();
    }
}
