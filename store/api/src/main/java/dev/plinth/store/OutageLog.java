package dev.plinth.store;

import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.time.Deadline;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A state of the database that fails every statement while it lasts. Each failure is counted, and a few are logged. */
final class OutageLog {
    private static final Logger log = LoggerFactory.getLogger(OutageLog.class);
    private static final Duration QUIET_TIME = Duration.ofSeconds(10);

    private final String reason;
    private final String message;
    private long count;
    private Deadline quietUntil = Deadline.now();

    /** @param reason its label in the metrics */
    OutageLog(String reason, String message) {
        this.reason = reason;
        this.message = message;
    }

    synchronized void occur(String detail) {
        count++;
        if (quietUntil.hasPassed()) {
            quietUntil = Deadline.in(QUIET_TIME);
            log.warn("{}{}", message, detail);
        }
    }

    synchronized void report(ScrapeGauges readings) {
        readings.counter(
                "plinth_database_failures_total",
                "Statements that failed for the state of the database.",
                count,
                "reason",
                reason);
    }
}
