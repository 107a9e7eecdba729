package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.json.Form;
import dev.plinth.functions.jobs.JobSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How often a step is tried again after it fails.
 *
 * @param delayMs the first wait, which doubles each time; null for the server's own
 */
record StepRetries(int retries, @Nullable Long delayMs) {
    static final List<String> KEYS = List.of("retries", "retryDelay");

    static StepRetries read(Form options) {
        return new StepRetries(
                options.integer("retries", 3, 0, 100),
                options.value("retryDelay")
                        .map(delay -> TimeSpans.read("retryDelay", delay).toMillis())
                        .orElse(null));
    }

    /** The values of a step whose latest attempt has failed. */
    ObjectNode failed(int attempts, String error, JobSettings settings, Instant now) {
        if (attempts > retries) {
            return JobStatus.FAILED.values(error).putNull(WorkflowStep.READY_AT);
        }
        Duration first = delayMs == null ? settings.retryDelay() : Duration.ofMillis(delayMs);
        return JobStatus.WAITING
                .values(error)
                .put(
                        WorkflowStep.READY_AT,
                        now.plus(JobSettings.backoff(first).delay(attempts)).toString());
    }
}
