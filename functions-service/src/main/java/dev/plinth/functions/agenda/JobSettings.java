package dev.plinth.functions.agenda;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.jobs.StatementsContract;
import dev.plinth.core.settings.Settings;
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

    /** When to try again after this many failures. */
    public Instant nextTry(int failures) {
        return nextTry(retryDelay, failures);
    }

    /** As {@link #nextTry(int)}, but no sooner than the other side has asked, up to an hour. */
    public Instant nextTry(int failures, Duration asked) {
        Instant wished = Instant.now().plus(Collections.min(List.of(asked, LONGEST_RETRY_DELAY)));
        return Collections.max(List.of(nextTry(failures), wished));
    }

    /** The first wait doubles up to an hour, unless it is longer than that itself. */
    public static Instant nextTry(Duration first, int failures) {
        Duration longest = Collections.max(List.of(first, LONGEST_RETRY_DELAY));
        Duration delay = first.multipliedBy(1L << Math.min(failures - 1, 22));
        return Instant.now().plus(Collections.min(List.of(delay, longest)));
    }

    /** The values that end a delivery or a run, and start its retention. */
    public ObjectNode ended(Status status, @Nullable String error) {
        Instant now = Instant.now();
        return status.values(error)
                .put("finishedAt", now.toString())
                .put(
                        "expiresAt",
                        now.plus(status == Status.FAILED ? failureRetention : retention)
                                .toString());
    }
}
