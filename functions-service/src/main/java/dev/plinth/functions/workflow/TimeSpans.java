package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Form;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.Optional;

/** Reads the lengths of time that a workflow gives. */
final class TimeSpans {
    private static final Duration LONGEST = Duration.ofDays(3_660);

    private TimeSpans() {}

    static Duration read(String name, JsonNode given) {
        Optional<Duration> span = given.isNumber() && given.canConvertToLong()
                ? Optional.of(Duration.ofMillis(Math.max(0, given.longValue())))
                : Settings.parseDuration(given.asText());
        return span.filter(length -> length.compareTo(LONGEST) <= 0)
                .orElseThrow(
                        () -> Form.mistake(name, "must be milliseconds or a time such as 30s or 7d, up to ten years"));
    }
}
