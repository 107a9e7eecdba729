package dev.plinth.launcher.logging;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;

/** The shape of a line. Logback's own JSON has other field names, and its patterns write stack traces differently. */
enum LogFormat {
    TEXT,
    /** One object on each line. */
    JSON;

    static final String REQUEST_ID = "requestId";
    static final String TRACE_ID = "traceId";

    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

    byte[] render(ILoggingEvent event) {
        return (this == TEXT ? text(event) : json(event)).getBytes(UTF_8);
    }

    private static String text(ILoggingEvent event) {
        return TIME.format(event.getInstant().atZone(ZoneId.systemDefault())) + " " + event.getLevel() + " "
                + event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1)
                + field(event, REQUEST_ID).map(id -> " [" + id + "]").orElse("")
                + " - " + event.getFormattedMessage() + "\n"
                + stackTrace(event).orElse("");
    }

    private static String json(ILoggingEvent event) {
        ObjectNode line = Json.object()
                .put("time", TIME.format(event.getInstant().atZone(ZoneOffset.UTC)))
                .put("level", event.getLevel().toString().toLowerCase(Locale.ROOT))
                .put("logger", event.getLoggerName())
                .put("message", String.valueOf(event.getFormattedMessage()));
        field(event, REQUEST_ID).ifPresent(id -> line.put(REQUEST_ID, id));
        field(event, TRACE_ID).ifPresent(id -> line.put(TRACE_ID, id));
        stackTrace(event).ifPresent(stack -> line.put("error", stack));
        return line + "\n";
    }

    private static Optional<String> field(ILoggingEvent event, String name) {
        return Optional.ofNullable(event.getKeyValuePairs())
                .flatMap(pairs ->
                        pairs.stream().filter(pair -> name.equals(pair.key)).findFirst())
                .map(pair -> String.valueOf(pair.value));
    }

    private static Optional<String> stackTrace(ILoggingEvent event) {
        if (!(event.getThrowableProxy() instanceof ThrowableProxy failure)) {
            return Optional.empty();
        }
        StringWriter stack = new StringWriter();
        failure.getThrowable().printStackTrace(new PrintWriter(stack));
        return Optional.of(stack.toString());
    }
}
