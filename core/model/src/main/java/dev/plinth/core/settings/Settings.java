package dev.plinth.core.settings;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.StartupException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The values that the operator gave, already merged from flags, the environment and {@code .env}. They are read through
 * the declarations in {@link SettingRegistry}. A blank value counts as absent, and a bad one throws a {@link
 * StartupException} that names it.
 */
public final class Settings {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9})\\s*(ms|s|m|h|d)");

    private final Map<String, String> values;

    public Settings(Map<String, String> values) {
        this.values = Map.copyOf(values);
    }

    /** These settings and one that the launcher worked out, such as the embedded database's address. */
    public Settings with(Setting<?> setting, String text) {
        Map<String, String> changed = new HashMap<>(values);
        changed.put(setting.name(), text);
        return new Settings(changed);
    }

    public <T> T get(Setting<T> setting) {
        return parsing(setting, () -> setting.read(text(setting), this));
    }

    /** For a reader that needs more of a setting than its declaration asks. Empty when it is not set. */
    public <T> Optional<T> getAs(Setting<?> setting, SettingType<T> stricter) {
        return parsing(setting, () -> Optional.ofNullable(text(setting)).map(stricter::parse));
    }

    public boolean isSet(Setting<?> setting) {
        return text(setting) != null;
    }

    /** The variables that have a value, declared or not, for a library that reads its own settings. */
    public Map<String, String> startingWith(String prefix) {
        Map<String, String> some = new HashMap<>(values);
        some.entrySet()
                .removeIf(entry ->
                        !entry.getKey().startsWith(prefix) || entry.getValue().isBlank());
        return some;
    }

    public Path dataDirectory() {
        return get(SettingRegistry.DATA_DIR);
    }

    /** Quotes the value, so it is not for settings that may hold a secret. */
    public StartupException invalid(Setting<?> setting, String expected) {
        return new StartupException(setting.name() + " must be " + expected + ", but is \""
                + requireNonNullElse(text(setting), "") + "\".");
    }

    /** Reads a positive time span written as a number and one of {@code ms s m h d}. */
    public static Optional<Duration> parseDuration(String text) {
        Matcher parts = DURATION.matcher(text.strip());
        if (!parts.matches() || Long.parseLong(parts.group(1)) == 0) {
            return Optional.empty();
        }
        ChronoUnit unit = switch (parts.group(2)) {
            case "ms" -> ChronoUnit.MILLIS;
            case "s" -> ChronoUnit.SECONDS;
            case "m" -> ChronoUnit.MINUTES;
            case "h" -> ChronoUnit.HOURS;
            default -> ChronoUnit.DAYS;
        };
        return Optional.of(Duration.of(Long.parseLong(parts.group(1)), unit));
    }

    private @Nullable String text(Setting<?> setting) {
        String text = values.get(setting.name());
        return text == null || text.isBlank() ? null : text;
    }

    private <T> T parsing(Setting<?> setting, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (SettingType.Rejected rejected) {
            throw invalid(setting, String.valueOf(rejected.getMessage()));
        }
    }
}
