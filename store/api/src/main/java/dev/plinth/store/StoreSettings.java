package dev.plinth.store;

import dev.plinth.core.settings.Settings;
import java.time.Duration;

/**
 * How to reach the database.
 *
 * @param url may hold a password, so it is never logged
 * @param poolSize the most connections for transactions and ordinary reads
 * @param poolSizeBehindPooler takes its place when the database turns out to be behind a pooler such as PgBouncer
 * @param poolWait how long a request waits for one before it is refused
 * @param heartbeatTimeout how long the server may be silent, beyond the time that a statement may run
 * @param writes false on a replica, whose database is meant to be read-only
 */
public record StoreSettings(
        String url,
        int poolSize,
        int poolSizeBehindPooler,
        Duration poolWait,
        Duration statementTimeout,
        Duration heartbeatTimeout,
        Duration connectionLifetime,
        boolean writes) {
    private static final Duration HEARTBEAT_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration CONNECTION_LIFETIME = Duration.ofMinutes(30);

    /** With the reserve, the schema's connections and the heartbeat, it leaves one of PgBouncer's default 20 to spare. */
    private static final int POOL_SIZE_BEHIND_POOLER = 7;

    /** With the defaults for the rest. */
    public StoreSettings(String url, int poolSize, Duration poolWait, Duration statementTimeout) {
        this(url, poolSize, poolSize, poolWait, statementTimeout, HEARTBEAT_TIMEOUT, CONNECTION_LIFETIME, true);
    }

    public static StoreSettings from(Settings settings) {
        return new StoreSettings(
                settings.text("DATABASE_URL", "").strip(),
                settings.integer("DATABASE_POOL_SIZE", 16, 1, 1_000),
                settings.integer("DATABASE_POOL_SIZE", POOL_SIZE_BEHIND_POOLER, 1, 1_000),
                settings.duration("DATABASE_POOL_WAIT", Duration.ofSeconds(10)),
                settings.duration("STATEMENT_TIMEOUT", Duration.ofSeconds(30)),
                settings.duration("DATABASE_HEARTBEAT_TIMEOUT", HEARTBEAT_TIMEOUT),
                settings.duration("DATABASE_CONNECTION_LIFETIME", CONNECTION_LIFETIME),
                !settings.text("REPLICA_MODE", "").strip().equalsIgnoreCase("replica"));
    }

    public StoreSettings withPoolSize(int size) {
        return new StoreSettings(
                url, size, size, poolWait, statementTimeout, heartbeatTimeout, connectionLifetime, writes);
    }

    /** What stands before the URL's first colon. */
    public String scheme() {
        return url.substring(0, Math.max(0, url.indexOf(':')));
    }

    @Override
    public String toString() {
        return "StoreSettings";
    }
}
