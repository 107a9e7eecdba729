package dev.plinth.core.contract.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How far a delivery, a run or a step has come. */
public enum JobStatus {
    PENDING,
    RUNNING,
    WAITING,
    SUCCESS,
    FAILED,
    CANCELLED;

    private static final int LONGEST_ERROR = 2_000;

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Filter among(JobStatus... statuses) {
        return Filter.where("status", Operator.IN, List.of(statuses));
    }

    /** An error's text comes from outside, so it is cut short and made fit to store. */
    public ObjectNode values(@Nullable String error) {
        String fit = error == null
                ? null
                : new String(
                                error.substring(0, Math.min(error.length(), LONGEST_ERROR))
                                        .getBytes(UTF_8),
                                UTF_8)
                        .replace('\0', '?');
        return Json.object().put("status", label()).put("error", fit);
    }

    /** The values that end a delivery or a run with this status, and keep it for so long. */
    public ObjectNode ended(@Nullable String error, Instant now, Duration retention) {
        return values(error)
                .put("finishedAt", now.toString())
                .put("expiresAt", now.plus(retention).toString());
    }
}
