package dev.plinth.store.mysql.records;

import static java.util.stream.Collectors.joining;

import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlTypes;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The outbox and the history are separate tables, so that the one stays short and the other is only appended to. */
final class MySqlOutbox implements Outbox {
    private static final int MOST_ENTRIES = 1_000;
    private static final int MOST_BYTES = 2 << 20;

    /** Rows are named by key, since a scan would wait for the entries of transactions that are still open. */
    private static final String MOVE = """
            INSERT INTO @heads (table_id, position) VALUES %1$s ON DUPLICATE KEY UPDATE position = VALUES(position);
            INSERT INTO @history (table_id, last_position, count, deleting_transaction, numbered_at, size, events)
              SELECT table_id, CASE id %2$s END, count, deleting_transaction, UTC_TIMESTAMP(6), size, events
              FROM @outbox FORCE INDEX (PRIMARY) WHERE id IN (%3$s);
            DELETE @outbox FROM @outbox FORCE INDEX (PRIMARY) WHERE id IN (%3$s)""";

    private static final String WAITING = """
            SELECT outbox.id, outbox.table_id, count, size, COALESCE(position, 0) FROM @outbox AS outbox
            LEFT JOIN @heads AS heads ON heads.table_id = outbox.table_id ORDER BY outbox.id LIMIT\s""" + MOST_ENTRIES;

    private static final String DELETED_BY = """
            SELECT events FROM @history WHERE deleting_transaction = ? AND table_id = ?
            UNION ALL SELECT events FROM @outbox WHERE deleting_transaction = ? AND table_id = ?""";

    private static final String SETTLED_HEAD = """
            SELECT COALESCE((SELECT position FROM @heads WHERE table_id = ?), 0) FROM DUAL
            WHERE NOT EXISTS (SELECT 1 FROM @outbox WHERE table_id = ?)""";

    /** A node that froze with the lock would stop every node's events. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(5);

    private final MySqlConnections connections;
    private final MySqlNames names;
    private final String append;

    /** An entry and the position that its last event is given. */
    private record Taken(long id, long tableId, int count, int size, long last) {}

    MySqlOutbox(MySqlConnections connections, MySqlNames names) {
        this.connections = connections;
        this.names = names;
        this.append = names.own(
                "INSERT INTO @outbox (table_id, count, deleting_transaction, size, events) VALUES (?, ?, ?, ?, ?)");
    }

    void append(SqlSession session, Entry entry) {
        session.runLater(
                append,
                Tuple.of(
                        entry.tableId(),
                        entry.count(),
                        entry.deletingTransaction(),
                        entry.lines().length,
                        Sql.binary(entry.lines())));
        if (entry.isLarge()) {
            session.awaitSent();
        }
    }

    @Override
    public Numbered number() {
        return connections.inTransaction(session -> {
            MySqlConnections.limitSilence(session, LONGEST_SILENCE);
            session.runLater(names.own("SELECT id FROM @installation FOR UPDATE"), Tuple.tuple());
            RowSet<Row> waiting = session.run(names.own(WAITING), Tuple.tuple());
            List<Taken> taken = take(waiting);
            return new Numbered(
                    taken.isEmpty() ? List.of() : move(session, taken),
                    taken.size() < waiting.size() || taken.size() == MOST_ENTRIES);
        });
    }

    @Override
    public List<Batch> read(long tableId, long after, int limit, int largest) {
        long last = after;
        long bytes = 0;
        for (Row sized : run(
                "SELECT last_position, size FROM @history WHERE table_id = ? AND last_position > ? ORDER BY last_position LIMIT ?",
                Tuple.of(tableId, after, limit))) {
            if (bytes >= MOST_BYTES / 4 || last - after >= limit) {
                break;
            }
            last = sized.getLong(0);
            bytes += sized.getInteger(1);
        }
        return last == after
                ? List.of()
                : run(
                                "SELECT last_position, count, CASE WHEN size <= ? THEN events END FROM @history WHERE table_id = ? AND last_position > ? AND last_position <= ? ORDER BY last_position",
                                Tuple.of(largest, tableId, after, last))
                        .stream()
                        .map(row -> new Batch(
                                tableId,
                                row.getLong(0) - row.getInteger(1) + 1,
                                row.getInteger(1),
                                row.getValue(2) == null
                                        ? new byte[0]
                                        : row.getBuffer(2).getBytes()))
                        .toList();
    }

    @Override
    public void rewrite(Batch batch) {
        run(
                "UPDATE @history SET events = ? WHERE table_id = ? AND last_position = ?",
                Tuple.of(Sql.binary(batch.lines()), batch.tableId(), batch.last()));
    }

    @Override
    public void deletedBy(long transaction, long tableId, Consumer<byte[]> sink) {
        connections
                .pool()
                .preparedQuery(names.own(DELETED_BY))
                .collecting(Sql.binariesInto(sink))
                .execute(Tuple.of(transaction, tableId, transaction, tableId))
                .recover(MySqlErrors::failed)
                .await();
    }

    @Override
    public Map<Long, Long> heads() {
        return run("SELECT table_id, position FROM @heads", Tuple.tuple()).stream()
                .collect(Collectors.toMap(row -> row.getLong(0), row -> row.getLong(1)));
    }

    @Override
    public long head(long tableId) {
        return first("SELECT COALESCE(MAX(position), 0) FROM @heads WHERE table_id = ?", Tuple.of(tableId))
                .getLong(0);
    }

    @Override
    public Future<OptionalLong> settledHead(long tableId) {
        return connections
                .run(names.own(SETTLED_HEAD), Tuple.of(tableId, tableId))
                .map(rows -> rows.stream().mapToLong(row -> row.getLong(0)).findFirst());
    }

    @Override
    public long waiting() {
        return first("SELECT COUNT(*) FROM @outbox", Tuple.tuple()).getLong(0);
    }

    @Override
    public String installation() {
        return first("SELECT id FROM @installation", Tuple.tuple()).getString(0);
    }

    @Override
    public boolean trim(Instant before, Map<Long, Long> needed, Instant evenIfNeeded) {
        String spared = needed.entrySet().stream()
                .map(table -> " OR (table_id = " + table.getKey() + " AND last_position > " + table.getValue() + ")")
                .collect(joining("", "FALSE", ""));
        String delete =
                "DELETE FROM @history WHERE numbered_at < %s AND (numbered_at < %s OR NOT (%s)) ORDER BY numbered_at LIMIT %d"
                        .formatted(time(before), time(evenIfNeeded), spared, MOST_ENTRIES);
        return connections
                        .pool()
                        .query(names.own(delete))
                        .execute()
                        .recover(MySqlErrors::failed)
                        .await()
                        .rowCount()
                == MOST_ENTRIES;
    }

    private static List<Taken> take(RowSet<Row> waiting) {
        List<Taken> taken = new ArrayList<>();
        Map<Long, Long> heads = new HashMap<>();
        long bytes = 0;
        for (Row entry : waiting) {
            if (bytes >= MOST_BYTES) {
                break;
            }
            long last = heads.getOrDefault(entry.getLong(1), entry.getLong(4)) + entry.getInteger(2);
            heads.put(entry.getLong(1), last);
            taken.add(new Taken(entry.getLong(0), entry.getLong(1), entry.getInteger(2), entry.getInteger(3), last));
            bytes += entry.getInteger(3);
        }
        return taken;
    }

    private List<Batch> move(SqlSession session, List<Taken> taken) {
        String ids = taken.stream().map(entry -> Long.toString(entry.id())).collect(joining(","));
        Map<Long, byte[]> lines = session
                .run(names.own("SELECT id, events FROM @outbox WHERE id IN (" + ids + ") AND size <= " + LARGE))
                .stream()
                .collect(Collectors.toMap(
                        row -> row.getLong(0), row -> row.getBuffer(1).getBytes()));
        String heads =
                taken.stream().collect(Collectors.toMap(Taken::tableId, Taken::last, Math::max)).entrySet().stream()
                        .map(head -> "(" + head.getKey() + "," + head.getValue() + ")")
                        .collect(joining(","));
        String positions = taken.stream()
                .map(entry -> "WHEN " + entry.id() + " THEN " + entry.last())
                .collect(joining(" "));
        session.run(names.own(MOVE.formatted(heads, positions, ids)));
        return taken.stream()
                .map(entry -> new Batch(
                        entry.tableId(),
                        entry.last() - entry.count() + 1,
                        entry.count(),
                        lines.getOrDefault(entry.id(), new byte[0])))
                .toList();
    }

    private static String time(Instant instant) {
        return MySqlTypes.literal(instant.truncatedTo(ChronoUnit.MICROS));
    }

    private Row first(String sql, Tuple parameters) {
        return run(sql, parameters).iterator().next();
    }

    private RowSet<Row> run(String sql, Tuple parameters) {
        return connections.run(names.own(sql), parameters).await();
    }
}
