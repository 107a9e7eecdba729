package dev.plinth.store;

import dev.plinth.core.settings.Settings;
import java.time.Duration;

/**
 * How to reach the database.
 *
 * @param url may hold a password, so it is never logged
 * @param poolSize the most connections for transactions and ordinary reads
 * @param poolWait how long a request waits for one before it is refused
 */
public record StoreSettings(String url, int poolSize, Duration poolWait, Duration statementTimeout) {
    public static StoreSettings from(Settings settings) {
        return new StoreSettings(
                settings.text("DATABASE_URL", "").strip(),
                settings.integer("DATABASE_POOL_SIZE", 16, 1, 1_000),
                settings.duration("DATABASE_POOL_WAIT", Duration.ofSeconds(10)),
                settings.duration("STATEMENT_TIMEOUT", Duration.ofSeconds(30)));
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
