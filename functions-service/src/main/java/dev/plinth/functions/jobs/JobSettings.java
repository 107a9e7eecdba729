package dev.plinth.functions.jobs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.jobs.StatementsContract;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.time.Backoff;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the operator may set for webhooks, cron and workflows.
 *
 * @param lease how long a dead node's work waits before another takes it over
 * @param retryDelay the wait before a second try, which doubles for each one after it
 * @param retention how long the record of a success is kept
 */
public record JobSettings(
        Duration lease,
        Duration retryDelay,
        Duration retention,
        Duration failureRetention,
        Duration webhookTimeout,
        Duration cronTimeout) {
    private static final Duration LONGEST_RETRY_DELAY = Duration.ofHours(1);

    public static JobSettings from(Settings settings) {
        Duration cronTimeout = settings.duration("CRON_TIMEOUT", Duration.ofMinutes(5));
        if (cronTimeout.compareTo(StatementsContract.LONGEST) > 0) {
            throw settings.invalid("CRON_TIMEOUT", "at most 1h");
        }
        return new JobSettings(
                settings.duration("JOB_LEASE", Duration.ofSeconds(10)),
                settings.duration("JOB_RETRY_DELAY", Duration.ofSeconds(2)),
                settings.duration("JOB_RETENTION", Duration.ofDays(3)),
                settings.duration("JOB_FAILURE_RETENTION", Duration.ofDays(30)),
                settings.duration("WEBHOOK_TIMEOUT", Duration.ofSeconds(15)),
                cronTimeout);
    }

    /** The waits between tries: the first doubles up to an hour, unless it is longer than that itself. */
    public static Backoff backoff(Duration first) {
        return Backoff.doubling(first, Collections.max(List.of(first, LONGEST_RETRY_DELAY)));
    }

    /** The wait after this many failed deliveries. It is no shorter than the receiver has asked for, up to an hour. */
    public Duration deliveryDelay(int failures, Duration asked) {
        return Collections.max(
                List.of(backoff(retryDelay).delay(failures), Collections.min(List.of(asked, LONGEST_RETRY_DELAY))));
    }

    /** The values that end a delivery or a run, and start its retention. */
    public ObjectNode ended(JobStatus status, @Nullable String error, Instant now) {
        return status.values(error)
                .put("finishedAt", now.toString())
                .put(
                        "expiresAt",
                        now.plus(status == JobStatus.FAILED ? failureRetention : retention)
                                .toString());
    }
}
