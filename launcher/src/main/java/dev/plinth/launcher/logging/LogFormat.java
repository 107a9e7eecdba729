package dev.plinth.launcher.logging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Trace;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

enum LogFormat {
    TEXT,
    /** One object on each line. */
    JSON;

    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

    record Entry(
            Level level,
            String logger,
            String message,
            @Nullable Trace trace,
            @Nullable Throwable failure) {}

    byte[] render(Entry entry) {
        return (this == TEXT ? text(entry) : json(entry)).getBytes(UTF_8);
    }

    private static String text(Entry entry) {
        return TIME.format(ZonedDateTime.now(ZoneId.systemDefault())) + " " + entry.level() + " "
                + entry.logger().substring(entry.logger().lastIndexOf('.') + 1)
                + (entry.trace() == null ? "" : " [" + entry.trace().requestId() + "]")
                + " - " + entry.message() + "\n"
                + (entry.failure() == null ? "" : stackOf(entry.failure()));
    }

    private static String json(Entry entry) {
        ObjectNode line = Json.object()
                .put("time", TIME.format(ZonedDateTime.now(ZoneOffset.UTC)))
                .put("level", entry.level().name().toLowerCase(Locale.ROOT))
                .put("logger", entry.logger())
                .put("message", entry.message());
        if (entry.trace() != null) {
            line.put("requestId", entry.trace().requestId());
            entry.trace().traceId().ifPresent(id -> line.put("traceId", id));
        }
        if (entry.failure() != null) {
            line.put("error", stackOf(entry.failure()));
        }
        return line + "\n";
    }

    private static String stackOf(Throwable failure) {
        StringWriter stack = new StringWriter();
        failure.printStackTrace(new PrintWriter(stack));
        return stack.toString();
    }
}
