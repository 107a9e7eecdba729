package dev.plinth.launcher.logging;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.settings.Settings;
import java.util.List;
import java.util.Locale;
import org.slf4j.bridge.SLF4JBridgeHandler;
import org.slf4j.event.Level;

/** The level and the format of this process's log, which goes to standard error. */
public final class Logs {
    private static volatile Level level = Level.INFO;
    private static volatile LogFormat format = LogFormat.TEXT;

    private Logs() {}

    public static void configure(Settings settings) {
        level = choice(settings, "LOG_LEVEL", List.of(Level.ERROR, Level.WARN, Level.INFO, Level.DEBUG), Level.INFO);
        format = choice(settings, "LOG_FORMAT", List.of(LogFormat.values()), LogFormat.TEXT);
        if (format == LogFormat.JSON) {
            includeJdkLogging();
        }
    }

    /** For libraries that write to java.util.logging, which is otherwise left unloaded. */
    public static void includeJdkLogging() {
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
    }

    static Level level() {
        return level;
    }

    static LogFormat format() {
        return format;
    }

    private static <T extends Enum<T>> T choice(Settings settings, String name, List<T> choices, T usual) {
        String given = settings.text(name, usual.name()).strip();
        return choices.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> settings.invalid(
                        name,
                        choices.stream()
                                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                                .collect(joining(", ", "one of ", ""))));
    }
}
