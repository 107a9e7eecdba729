package dev.plinth.store.mysql.records;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.schema.MySqlCatalog;
import dev.plinth.store.mysql.sql.MySqlDialect;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.sql.SelectSql;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlRead;
import dev.plinth.store.sql.SqlReader;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import io.vertx.mysqlclient.MySQLClient;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The writes of one transaction. MySQL has no {@code RETURNING}, so written rows are read back by key. */
final class MySqlTransaction implements Transaction {
    private static final int ROWS_AT_ONCE = 512;

    private final SqlSession session;
    private final MySqlWriteSql writes;
    private final MySqlDialect dialect;
    private final MySqlOutbox outbox;
    private final Revisions revisions;
    private final Set<TableName> exclusive;
    private volatile @Nullable Throwable failedRead;

    MySqlTransaction(
            SqlSession session,
            MySqlWriteSql writes,
            MySqlOutbox outbox,
            Revisions revisions,
            Set<TableName> exclusive) {
        this.exclusive = exclusive;
        this.session = session;
        this.writes = writes;
        this.dialect = writes.dialect();
        this.outbox = outbox;
        this.revisions = revisions;
    }

    @Override
    public void limitSilence(Duration longest) {
        MySqlConnections.limitSilence(session, longest);
    }

    @Override
    public Reader reader() {
        return new SqlReader(() -> new Sql(dialect), this::read, (failure, _) -> {
            failedRead = failure;
            return MySqlErrors.failed(failure);
        });
    }

    @Override
    public List<RowLock> lock(Table table, Condition where, Intent intent, int limit, LongPredicate keep) {
        return select(table, where, limit).append(" FOR UPDATE").lock(session, table, keep);
    }

    @Override
    public List<Row> insert(Table table, List<Column> columns, List<Object[]> rows) {
        revisions.enter(session, table);
        List<Row> stored = new ArrayList<>(rows.size());
        for (MySqlWriteSql.Insert insert : writes.insert(table, columns, rows)) {
            Future<RowSet<io.vertx.sqlclient.Row>> answer = send(table, insert.sql());
            session.awaitSent();
            Long firstGenerated = answer.result().property(MySQLClient.LAST_INSERTED_ID);
            List<List<Object>> keys = IntStream.range(0, insert.rows().size())
                    .mapToObj(index -> key(
                            table,
                            columns,
                            insert.rows().get(index),
                            firstGenerated == null ? null : firstGenerated + index))
                    .toList();
            Map<List<Object>, Row> found =
                    readBack(table, keys).stream().collect(Collectors.toMap(row -> comparable(row.key()), row -> row));
            keys.forEach(key ->
                    stored.add(Optional.ofNullable(found.get(comparable(key))).orElseThrow(() -> keyAltered(table))));
        }
        return stored;
    }

    @Override
    public List<Row> update(Table table, List<Column> columns, List<Object[]> rows) {
        revisions.enter(session, table);
        List<Row> stored = new ArrayList<>(rows.size());
        for (List<Object[]> some :
                rows.stream().gather(Gatherers.windowFixed(ROWS_AT_ONCE)).toList()) {
            some.forEach(row -> send(table, writes.update(table, columns, row)));
            stored.addAll(readBack(
                    table,
                    some.stream()
                            .map(row -> List.of(Arrays.copyOf(row, table.key().size())))
                            .toList()));
        }
        return stored;
    }

    /** InnoDB checks each row as it goes, so rows that may refer to each other first let go of each other. */
    @Override
    public void delete(Table table, Condition where) {
        revisions.enter(session, table);
        List<Column> toItself = table.links().stream()
                .filter(link -> link instanceof Link.Reference && link.targetId() == table.id())
                .map(link -> ((Link.Reference) link).join().from())
                .filter(Column::nullable)
                .toList();
        if (toItself.isEmpty()) {
            send(table, writes.delete(table, where));
        } else {
            Condition byKey = RecordKeys.matchingAny(
                    table,
                    lock(table, where, Intent.DELETE, Integer.MAX_VALUE, _ -> false).stream()
                            .map(RowLock::key)
                            .toList());
            toItself.forEach(column -> send(table, writes.clear(table, column, byKey)));
            send(table, writes.delete(table, byKey));
        }
        session.awaitSent();
    }

    @Override
    public void append(Outbox.Entry entry) {
        writes.requireSendable(entry.lines().length + 1_024L);
        outbox.append(session, entry);
    }

    @Override
    public SchemaState holdSchema() {
        return new MySqlCatalog(session.connection(), dialect.names()).hold();
    }

    @Override
    public long lastGenerated(Table table, Column column) {
        MySqlNames names = dialect.names();
        return session
                .run(
                        "SELECT AUTO_INCREMENT FROM information_schema.TABLES WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?",
                        Tuple.of(names.database(table.database()), names.bare(table.tableName())))
                .stream()
                .mapToLong(row -> requireNonNullElse(row.getLong(0), 1L) - 1)
                .max()
                .orElse(0);
    }

    /** The server would commit what is left of a transaction whose failure was caught, so that is refused here. */
    void finish() {
        if (failedRead != null) {
            session.send(Future.failedFuture(failedRead));
        }
        revisions.check(session);
    }

    /** Two transactions that each share a row's lock and then write the row are in a deadlock. */
    private Future<PartialResult> read(SqlRead read) {
        return (exclusive.contains(read.table().tableName()) ? read.followedBy(" FOR UPDATE") : read)
                .on(session.connection());
    }

    private Future<RowSet<io.vertx.sqlclient.Row>> send(Table table, Sql sql) {
        Future<RowSet<io.vertx.sqlclient.Row>> answer = session.connection()
                .preparedQuery(sql.text())
                .execute(sql.parameters())
                .recover(failure -> Future.failedFuture(MySqlErrors.translate(failure, table)));
        session.send(answer);
        return answer;
    }

    private List<Row> readBack(Table table, List<List<Object>> keys) {
        return rows(table, select(table, RecordKeys.matchingAny(table, keys), ROWS_AT_ONCE));
    }

    private Sql select(Table table, Condition where, int limit) {
        return SelectSql.select(
                new Sql(dialect),
                Select.columns(table, table.columns(), where, limit).byKey());
    }

    private List<Row> rows(Table table, Sql sql) {
        return sql.decode(session.run(sql.text(), sql.parameters())).stream()
                .map(cells -> new Row(table, cells))
                .toList();
    }

    private static List<Object> key(Table table, List<Column> columns, Object[] cells, @Nullable Long generated) {
        return table.key().stream()
                .map(column -> Optional.ofNullable(
                                columns.contains(column) ? cells[columns.indexOf(column)] : generated)
                        .orElseThrow(() -> StoreErrors.required(column.name())))
                .toList();
    }

    private static List<Object> comparable(List<Object> key) {
        return key.stream()
                .map(cell -> cell instanceof BigDecimal decimal ? decimal.stripTrailingZeros() : cell)
                .toList();
    }

    private static PlinthException keyAltered(Table table) {
        return ErrorCode.INVALID_VALUE.because("The database would not keep the key of this " + table.name()
                + " record as it was given. Leave out trailing spaces and fractions of a second.");
    }
}
