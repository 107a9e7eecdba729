package dev.plinth.core.settings;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.StartupException;
import java.math.BigInteger;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The operator's settings by name, already merged from flags, the environment and {@code .env}. Each service reads
 * its own into a record before anything starts. A bad value throws a {@link StartupException} that names it.
 */
public final class Settings {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9})\\s*(ms|s|m|h|d)");
    private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,12})\\s*(B|KB|MB|GB)?");

    private final Map<String, String> values;

    public Settings(Map<String, String> values) {
        this.values = Map.copyOf(values);
    }

    /** These settings and one that the launcher worked out, such as the embedded database's address. */
    public Settings with(String name, String value) {
        Map<String, String> changed = new HashMap<>(values);
        changed.put(name, value);
        return new Settings(changed);
    }

    /** A blank value counts as absent. */
    public Optional<String> text(String name) {
        return Optional.ofNullable(values.get(name)).filter(value -> !value.isBlank());
    }

    public String text(String name, String fallback) {
        return text(name).orElse(fallback);
    }

    /** For a library that reads its own settings. */
    public Map<String, String> startingWith(String prefix) {
        Map<String, String> some = new HashMap<>(values);
        some.keySet().removeIf(name -> !name.startsWith(prefix) || text(name).isEmpty());
        return some;
    }

    /** A comma-separated list. */
    public List<String> list(String name, String fallback) {
        return Arrays.stream(text(name, fallback).split(","))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    public int integer(String name, int fallback, int lowest, int highest) {
        String value = text(name, Integer.toString(fallback)).strip();
        if (!value.matches("-?\\d{1,18}") || Long.parseLong(value) < lowest || Long.parseLong(value) > highest) {
            throw invalid(name, "a whole number from " + lowest + " to " + highest);
        }
        return Integer.parseInt(value);
    }

    public boolean flag(String name, boolean fallback) {
        return switch (text(name, Boolean.toString(fallback)).strip().toLowerCase(Locale.ROOT)) {
            case "true", "1", "yes", "on" -> true;
            case "false", "0", "no", "off" -> false;
            default -> throw invalid(name, "true or false");
        };
    }

    public Duration duration(String name, Duration fallback) {
        return text(name)
                .map(value -> parseDuration(value).orElseThrow(() -> invalid(name, "a time such as 30s, 15m or 7d")))
                .orElse(fallback);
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

    /** A size in bytes; {@code KB}, {@code MB} and {@code GB} are powers of 1,024. */
    public long bytes(String name, long fallback) {
        Matcher parts = SIZE.matcher(text(name, Long.toString(fallback)).strip());
        if (parts.matches()) {
            int unit = List.of("B", "KB", "MB", "GB")
                    .indexOf(requireNonNullElse(parts.group(2), "B").toUpperCase(Locale.ROOT));
            BigInteger size = new BigInteger(parts.group(1)).shiftLeft(10 * unit);
            if (size.signum() > 0 && size.bitLength() < Long.SIZE) {
                return size.longValue();
            }
        }
        throw invalid(name, "a size such as 512KB, 16MB or 5GB");
    }

    public Path path(String name, String fallback) {
        try {
            return Path.of(text(name, fallback)).toAbsolutePath().normalize();
        } catch (InvalidPathException malformed) {
            throw invalid(name, "a path");
        }
    }

    public Path dataDirectory() {
        return path("DATA_DIR", "data");
    }

    /** Quotes the value, so it is not for settings that may hold a secret. */
    public StartupException invalid(String name, String expected) {
        return new StartupException(name + " must be " + expected + ", but is \"" + text(name, "") + "\".");
    }
}
