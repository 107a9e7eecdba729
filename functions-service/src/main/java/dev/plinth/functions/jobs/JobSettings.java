package dev.plinth.functions.jobs;

import static dev.plinth.core.settings.SettingRegistry.CRON_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.JOB_FAILURE_RETENTION;
import static dev.plinth.core.settings.SettingRegistry.JOB_LEASE;
import static dev.plinth.core.settings.SettingRegistry.JOB_RETENTION;
import static dev.plinth.core.settings.SettingRegistry.JOB_RETRY_DELAY;
import static dev.plinth.core.settings.SettingRegistry.WEBHOOK_TIMEOUT;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.jobs.JobStatus;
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
        return new JobSettings(
                settings.get(JOB_LEASE),
                settings.get(JOB_RETRY_DELAY),
                settings.get(JOB_RETENTION),
                settings.get(JOB_FAILURE_RETENTION),
                settings.get(WEBHOOK_TIMEOUT),
                settings.get(CRON_TIMEOUT));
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
        return status.ended(error, now, status == JobStatus.FAILED ? failureRetention : retention);
    }
}
