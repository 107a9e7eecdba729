package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Form;
import dev.plinth.functions.agenda.JobSettings;
import dev.plinth.functions.agenda.Status;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How often a step is tried again after it fails.
 *
 * @param delayMs the first wait, which doubles each time; null for the server's own
 */
record Retries(int retries, @Nullable Long delayMs) {
    static final List<String> KEYS = List.of("retries", "retryDelay");

    static Retries read(Form options) {
        return new Retries(
                options.integer("retries", 3, 0, 100),
                options.value("retryDelay")
                        .map(delay -> TimeSpans.read("retryDelay", delay).toMillis())
                        .orElse(null));
    }

    /** The values of a step whose latest attempt has failed. */
    ObjectNode failed(int attempts, String error, JobSettings settings) {
        if (attempts > retries) {
            return Status.FAILED.values(error).putNull(Step.READY_AT);
        }
        Duration first = delayMs == null ? settings.retryDelay() : Duration.ofMillis(delayMs);
        return Status.WAITING
                .values(error)
                .put(Step.READY_AT, JobSettings.nextTry(first, attempts).toString());
    }
}
