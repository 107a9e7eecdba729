package dev.plinth.core.settings;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How the text of a setting becomes a value, and which values are accepted. */
public final class SettingType<T> {
    private static final Pattern SIZE_SYNTAX = Pattern.compile("(?i)(\\d{1,12})\\s*(B|KB|MB|GB)?");

    /** Exactly as it was given, as a password must be. */
    static final SettingType<String> EXACT_TEXT = new SettingType<>("text", text -> text);

    /** Without the white space around it. */
    static final SettingType<String> TEXT = new SettingType<>("text", String::strip);

    static final SettingType<List<String>> LIST = new SettingType<>("list", SettingType::list);
    static final SettingType<Boolean> FLAG = new SettingType<>("true or false", SettingType::flag);
    static final SettingType<Duration> TIME = new SettingType<>("time", SettingType::time);

    /** In bytes; {@code KB}, {@code MB} and {@code GB} are powers of 1,024. */
    static final SettingType<Long> SIZE = new SettingType<>("size", SettingType::size);

    /** Made absolute. */
    static final SettingType<Path> PATH = new SettingType<>("path", SettingType::path);

    public static final SettingType<String> WEB_URL = TEXT.where(
                    SettingType::isWebUrl, "an http or https URL with no #fragment")
            .shownAs("URL");

    private final String accepted;
    private final Function<String, T> parser;

    /** Its message completes the sentence "The setting must be …". */
    static final class Rejected extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Rejected(String expected) {
            super(expected, null, false, false);
        }
    }

    private SettingType(String accepted, Function<String, T> parser) {
        this.accepted = accepted;
        this.parser = parser;
    }

    static SettingType<Integer> integer(int lowest, int highest) {
        String range = highest == Integer.MAX_VALUE
                ? String.format(Locale.ROOT, "%,d or more", lowest)
                : String.format(Locale.ROOT, "%,d to %,d", lowest, highest);
        return new SettingType<>(range, given -> {
            String text = given.strip();
            if (!text.matches("-?\\d{1,18}") || Long.parseLong(text) < lowest || Long.parseLong(text) > highest) {
                throw new Rejected("a whole number from " + lowest + " to " + highest);
            }
            return Integer.parseInt(text);
        });
    }

    /** One of the enum's constants, by its name in any case. */
    static <E extends Enum<E>> SettingType<E> choice(Class<E> choices, String expected) {
        return new SettingType<>(
                expected,
                text -> Arrays.stream(choices.getEnumConstants())
                        .filter(choice -> choice.name().equalsIgnoreCase(text.strip()))
                        .findFirst()
                        .orElseThrow(() -> new Rejected(expected)));
    }

    /** A size. One above the cap is not refused, but counts as the cap. */
    static SettingType<Long> sizeCappedAt(String cap) {
        return new SettingType<>("size, capped at " + cap, text -> Math.min(size(text), size(cap)));
    }

    /** The refusal quotes the value, so this is not for a setting that may hold a secret. */
    SettingType<T> where(Predicate<T> test, String expected) {
        return new SettingType<>(expected, text -> {
            T value = parser.apply(text);
            if (!test.test(value)) {
                throw new Rejected(expected);
            }
            return value;
        });
    }

    SettingType<T> shownAs(String words) {
        return new SettingType<>(words, parser);
    }

    String accepted() {
        return accepted;
    }

    /** Throws {@link Rejected}. */
    T parse(String text) {
        return parser.apply(text);
    }

    private static List<String> list(String text) {
        return Arrays.stream(text.split(","))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    private static boolean flag(String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "true", "1", "yes", "on" -> true;
            case "false", "0", "no", "off" -> false;
            default -> throw new Rejected("true or false");
        };
    }

    private static Duration time(String text) {
        return Settings.parseDuration(text).orElseThrow(() -> new Rejected("a time such as 30s, 15m or 7d"));
    }

    private static long size(String text) {
        Matcher parts = SIZE_SYNTAX.matcher(text.strip());
        if (parts.matches()) {
            int unit = List.of("B", "KB", "MB", "GB")
                    .indexOf(requireNonNullElse(parts.group(2), "B").toUpperCase(Locale.ROOT));
            BigInteger size = new BigInteger(parts.group(1)).shiftLeft(10 * unit);
            if (size.signum() > 0 && size.bitLength() < Long.SIZE) {
                return size.longValue();
            }
        }
        throw new Rejected("a size such as 512KB, 16MB or 5GB");
    }

    private static Path path(String text) {
        try {
            return Path.of(text).toAbsolutePath().normalize();
        } catch (InvalidPathException malformed) {
            throw new Rejected("a path");
        }
    }

    private static boolean isWebUrl(String text) {
        try {
            URI url = new URI(text);
            return url.getHost() != null
                    && url.getRawFragment() == null
                    && ("https".equals(url.getScheme()) || "http".equals(url.getScheme()));
        } catch (URISyntaxException malformed) {
            return false;
        }
    }
}
