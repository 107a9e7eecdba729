package dev.plinth.store.postgres.records;

import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The outbox and the history are separate tables, so that the one stays short and the other is only appended to. */
public final class PostgresOutbox implements Outbox {
    /** Part of the system schema, and of its format. */
    public static final String OBJECTS = """
            CREATE TABLE plinth_system.installation AS SELECT gen_random_uuid()::text AS id;
            CREATE TABLE plinth_system.outbox (
              id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
              table_id bigint NOT NULL, count int NOT NULL, deleting_transaction bigint, events bytea NOT NULL)
              WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000, vacuum_truncate = false);
            CREATE TABLE plinth_system.heads (table_id bigint PRIMARY KEY, position bigint NOT NULL);
            CREATE TABLE plinth_system.history (
              table_id bigint, last_position bigint, count int NOT NULL, deleting_transaction bigint,
              numbered_at timestamptz NOT NULL DEFAULT statement_timestamp(), events bytea NOT NULL,
              PRIMARY KEY (table_id, last_position));
            CREATE INDEX ON plinth_system.history (numbered_at);
            CREATE INDEX ON plinth_system.history (deleting_transaction) WHERE deleting_transaction IS NOT NULL""";

    static final String APPEND =
            "INSERT INTO plinth_system.outbox (table_id, count, deleting_transaction, events) VALUES ($1, $2, $3, $4)";

    private static final int MOST_ENTRIES = 1_000;
    private static final int MOST_BYTES = 2 << 20;

    /** "plinth" in ASCII, then "R". */
    private static final String LOCK = "SELECT pg_advisory_xact_lock(" + 0x706C696E746852L + ")::text";

    /** A node that froze with the lock would stop every node's events, so the server ends its session. */
    private static final String BEGIN =
            "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '5s'";

    private static final String NUMBER = """
            WITH oldest AS (
              SELECT id, sum(size) OVER (ORDER BY id) - size AS bytes_before
              FROM (SELECT id, octet_length(events) AS size FROM plinth_system.outbox ORDER BY id LIMIT %d) AS waiting),
            taken AS (
              DELETE FROM plinth_system.outbox WHERE id = ANY (ARRAY(SELECT id FROM oldest WHERE bytes_before < %d)) RETURNING *),
            advanced AS (
              INSERT INTO plinth_system.heads SELECT table_id, sum(count) FROM taken GROUP BY table_id
              ON CONFLICT (table_id) DO UPDATE SET position = heads.position + excluded.position RETURNING *)
            INSERT INTO plinth_system.history (table_id, last_position, count, deleting_transaction, events)
            SELECT table_id, position + count - sum(count) OVER (PARTITION BY table_id ORDER BY id DESC), count, deleting_transaction, events
            FROM taken JOIN advanced USING (table_id)
            RETURNING table_id, last_position, count, CASE WHEN octet_length(events) <= %d THEN events ELSE '' END""".formatted(MOST_ENTRIES, MOST_BYTES, LARGE);

    private static final String READ = """
            SELECT table_id, last_position, count, CASE WHEN octet_length(events) <= $4::int4 THEN events ELSE '' END FROM (
              SELECT *, sum(octet_length(events)) OVER (ORDER BY last_position) - octet_length(events) AS bytes_before
              FROM (SELECT * FROM plinth_system.history WHERE table_id = $1 AND last_position > $2 ORDER BY last_position LIMIT $3::int4) AS next) AS sized
            WHERE bytes_before = 0 OR (bytes_before < %d AND last_position - count < $2 + $3::int4) ORDER BY last_position""".formatted(MOST_BYTES / 4);

    private static final String DELETED_BY = """
            SELECT events FROM plinth_system.history WHERE deleting_transaction = $1 AND table_id = $2
            UNION ALL SELECT events FROM plinth_system.outbox WHERE deleting_transaction = $1 AND table_id = $2""";

    private static final String TRIM = """
            DELETE FROM plinth_system.history WHERE ctid = ANY (ARRAY(
              SELECT ctid FROM plinth_system.history WHERE numbered_at < $1
                AND (numbered_at < $2 OR last_position <= coalesce(($4::int8[])[array_position($3::int8[], table_id)], last_position))
              ORDER BY numbered_at LIMIT %d))""".formatted(MOST_ENTRIES);

    private static final String SETTLED_HEAD = """
            SELECT coalesce((SELECT position FROM plinth_system.heads WHERE table_id = $1), 0)
            WHERE NOT EXISTS (SELECT FROM plinth_system.outbox WHERE table_id = $1)""";

    private final PostgresConnections connections;

    PostgresOutbox(PostgresConnections connections) {
        this.connections = connections;
    }

    @Override
    public Numbered number() {
        List<Batch> batches = connections.inTransaction(BEGIN, session -> {
            session.runLater(LOCK, Tuple.tuple());
            return batches(session.run(NUMBER, Tuple.tuple()));
        });
        return new Numbered(
                batches,
                batches.size() == MOST_ENTRIES
                        || batches.stream().anyMatch(Batch::isLeftOut)
                        || batches.stream()
                                        .mapToLong(batch -> batch.lines().length)
                                        .sum()
                                >= MOST_BYTES);
    }

    @Override
    public List<Batch> read(long tableId, long after, int limit, int largest) {
        return batches(run(READ, Tuple.of(tableId, after, limit, largest)));
    }

    @Override
    public void rewrite(Batch batch) {
        run(
                "UPDATE plinth_system.history SET events = $1 WHERE table_id = $2 AND last_position = $3",
                Tuple.of(Sql.binary(batch.lines()), batch.tableId(), batch.last()));
    }

    @Override
    public void deletedBy(long transaction, long tableId, Consumer<byte[]> sink) {
        connections
                .pool()
                .preparedQuery(DELETED_BY)
                .collecting(Sql.binariesInto(sink))
                .execute(Tuple.of(transaction, tableId))
                .recover(PostgresErrors::failed)
                .await();
    }

    @Override
    public Map<Long, Long> heads() {
        return run("SELECT table_id, position FROM plinth_system.heads", Tuple.tuple()).stream()
                .collect(Collectors.toMap(row -> row.getLong(0), row -> row.getLong(1)));
    }

    @Override
    public long head(long tableId) {
        return first(
                        "SELECT coalesce(max(position), 0) FROM plinth_system.heads WHERE table_id = $1",
                        Tuple.of(tableId))
                .getLong(0);
    }

    @Override
    public Future<OptionalLong> settledHead(long tableId) {
        return connections
                .pool()
                .preparedQuery(SETTLED_HEAD)
                .execute(Tuple.of(tableId))
                .recover(PostgresErrors::failed)
                .map(rows -> rows.stream().mapToLong(row -> row.getLong(0)).findFirst());
    }

    @Override
    public long waiting() {
        return first("SELECT count(*) FROM plinth_system.outbox", Tuple.tuple()).getLong(0);
    }

    @Override
    public String installation() {
        return first("SELECT id FROM plinth_system.installation", Tuple.tuple()).getString(0);
    }

    @Override
    public boolean trim(Instant before, Map<Long, Long> needed, Instant evenIfNeeded) {
        Tuple parameters = Tuple.of(before.atOffset(ZoneOffset.UTC), evenIfNeeded.atOffset(ZoneOffset.UTC))
                .addArrayOfLong(needed.keySet().toArray(Long[]::new))
                .addArrayOfLong(needed.values().toArray(Long[]::new));
        return run(TRIM, parameters).rowCount() == MOST_ENTRIES;
    }

    private static List<Batch> batches(RowSet<Row> rows) {
        return rows.stream()
                .map(row -> new Batch(
                        row.getLong(0),
                        row.getLong(1) - row.getInteger(2) + 1,
                        row.getInteger(2),
                        row.getBuffer(3).getBytes()))
                .sorted(Comparator.comparingLong(Batch::first))
                .toList();
    }

    private Row first(String sql, Tuple parameters) {
        return run(sql, parameters).iterator().next();
    }

    private RowSet<Row> run(String sql, Tuple parameters) {
        return connections
                .pool()
                .preparedQuery(sql)
                .execute(parameters)
                .recover(PostgresErrors::failed)
                .await();
    }
}
