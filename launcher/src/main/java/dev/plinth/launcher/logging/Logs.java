package dev.plinth.launcher.logging;

import static dev.plinth.core.settings.SettingRegistry.LOG_FORMAT;
import static dev.plinth.core.settings.SettingRegistry.LOG_LEVEL;
import static dev.plinth.core.settings.SettingRegistry.LOG_LEVELS;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.jul.LevelChangePropagator;
import dev.plinth.core.settings.Settings;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** The levels and the format of this process's log, which goes to standard error. */
public final class Logs {
    private static final Pattern LOGGER_AND_LEVEL = Pattern.compile(
            "([\\w$-]+(?:\\.[\\w$-]+)*)\\s*=\\s*(off|error|warn|info|debug|trace)", Pattern.CASE_INSENSITIVE);

    private Logs() {}

    public static void configure(Settings settings) {
        LogFormat format = LogFormat.valueOf(settings.get(LOG_FORMAT).name());
        Map<String, Level> levels = levels(settings);
        queue().use(format);
        includeJdkLogging();
        levels.forEach((name, level) -> logback().getLogger(name).setLevel(level));
    }

    /** Blocks until the lines logged so far are written, or for five seconds if standard error is not read. */
    public static void flush() {
        queue().flush();
    }

    private static Map<String, Level> levels(Settings settings) {
        Map<String, Level> levels = new LinkedHashMap<>();
        levels.put("dev.plinth", Level.toLevel(settings.get(LOG_LEVEL).name()));
        for (String entry : settings.get(LOG_LEVELS)) {
            Matcher parts = LOGGER_AND_LEVEL.matcher(entry);
            if (!parts.matches()) {
                throw settings.invalid(
                        LOG_LEVELS,
                        "a list such as com.hazelcast=debug,io.vertx=info, where a level is off, error, warn, info,"
                                + " debug or trace");
            }
            levels.put(parts.group(1), Level.toLevel(parts.group(2)));
        }
        return levels;
    }

    /** Libraries that write to java.util.logging get the same levels, format and queue. */
    private static void includeJdkLogging() {
        LevelChangePropagator levels = new LevelChangePropagator();
        levels.setContext(logback());
        levels.start();
        logback().addListener(levels);
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
    }

    private static LoggerContext logback() {
        return (LoggerContext) LoggerFactory.getILoggerFactory();
    }

    private static LogQueue queue() {
        return (LogQueue) logback().getLogger(Logger.ROOT_LOGGER_NAME).getAppender(LogQueue.NAME);
    }
}
