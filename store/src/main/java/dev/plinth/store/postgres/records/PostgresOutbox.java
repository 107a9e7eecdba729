package dev.plinth.store.postgres.records;

import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.time.Instant;
import java.time.ZoneOffset;

final class PostgresOutbox implements Outbox {
    /** Entries are made in about the order of their ids, so the oldest are found without an index on their time. */
    private static final String TRIM = """
            DELETE FROM plinth_system.outbox
            WHERE id IN (SELECT id FROM plinth_system.outbox ORDER BY id LIMIT $2::int4) AND created_at < $1""";

    private final Pool pool;

    PostgresOutbox(Pool pool) {
        this.pool = pool;
    }

    @Override
    public Future<Integer> trim(Instant before, int limit) {
        return pool.preparedQuery(TRIM)
                .execute(Tuple.of(before.atOffset(ZoneOffset.UTC), limit))
                .map(RowSet::rowCount)
                .recover(PostgresErrors::failed);
    }
}
