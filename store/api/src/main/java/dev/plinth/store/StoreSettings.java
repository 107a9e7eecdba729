package dev.plinth.store;

import static dev.plinth.core.settings.SettingRegistry.DATABASE_CONNECTION_LIFETIME;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_HEARTBEAT_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_POOL_SIZE;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_POOL_WAIT;
import static dev.plinth.core.settings.SettingRegistry.DATABASE_URL;
import static dev.plinth.core.settings.SettingRegistry.REPLICA_MODE;
import static dev.plinth.core.settings.SettingRegistry.STATEMENT_TIMEOUT;

import dev.plinth.core.settings.SettingRegistry.ReplicaMode;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.Map;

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
    private static final Settings DEFAULTS = new Settings(Map.of());

    /** With the reserve, the schema's connections and the heartbeat, it leaves one of PgBouncer's default 20 to spare. */
    private static final int POOL_SIZE_BEHIND_POOLER = 7;

    /** With the defaults for the rest. */
    public StoreSettings(String url, int poolSize, Duration poolWait, Duration statementTimeout) {
        this(
                url,
                poolSize,
                poolSize,
                poolWait,
                statementTimeout,
                DEFAULTS.get(DATABASE_HEARTBEAT_TIMEOUT),
                DEFAULTS.get(DATABASE_CONNECTION_LIFETIME),
                true);
    }

    public static StoreSettings from(Settings settings) {
        return new StoreSettings(
                settings.get(DATABASE_URL).orElse(""),
                settings.get(DATABASE_POOL_SIZE),
                settings.isSet(DATABASE_POOL_SIZE) ? settings.get(DATABASE_POOL_SIZE) : POOL_SIZE_BEHIND_POOLER,
                settings.get(DATABASE_POOL_WAIT),
                settings.get(STATEMENT_TIMEOUT),
                settings.get(DATABASE_HEARTBEAT_TIMEOUT),
                settings.get(DATABASE_CONNECTION_LIFETIME),
                settings.get(REPLICA_MODE) == ReplicaMode.MASTER);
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
