package dev.plinth.core.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import java.net.URLDecoder;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A path such as {@code /orders/:id/total}, in which a {@code :name} stands for any one segment. */
public record PathPattern(List<String> segments) {
    /** Where two patterns fit a path, the one that is first to have a fixed segment wins. */
    public static final Comparator<PathPattern> FIXED_FIRST =
            Comparator.comparing(pattern -> pattern.segments().stream()
                    .map(segment -> varies(segment) ? "1" : "0")
                    .collect(joining()));

    private static final Pattern WELL_FORMED =
            Pattern.compile("(/[\\w~-][\\w.~-]*+)(/(:[A-Za-z_]\\w*+|[\\w~-][\\w.~-]*+))*+");

    public static PathPattern of(String pattern) {
        return new PathPattern(split(pattern));
    }

    /** For a pattern that a user wrote. Its first segment must be fixed. */
    public static PathPattern checked(String pattern) {
        if (!WELL_FORMED.matcher(pattern).matches()) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"path\" must be like /orders/:id/total: segments of letters, digits and -_.~, of which"
                            + " any but the first may be a :name.")
                    .with("field", "path");
        }
        return of(pattern);
    }

    /** The decoded values of its names, if it fits a path as a URL spells it. */
    public Optional<Map<String, String>> match(String path) {
        List<String> given = split(path);
        Map<String, String> values = new HashMap<>();
        for (int index = 0; index < segments.size(); index++) {
            String segment = segments.get(index);
            if (given.size() <= index || !(varies(segment) || segment.equals(given.get(index)))) {
                return Optional.empty();
            }
            if (varies(segment)) {
                values.put(segment.substring(1), decode(given.get(index)));
            }
        }
        return given.size() == segments.size() ? Optional.of(values) : Optional.empty();
    }

    /** Whether it fits every path that the other fits. */
    public boolean covers(PathPattern other) {
        return segments.size() == other.segments.size()
                && IntStream.range(0, segments.size())
                        .allMatch(index -> varies(segments.get(index))
                                || segments.get(index).equals(other.segments.get(index)));
    }

    private static boolean varies(String segment) {
        return segment.startsWith(":");
    }

    private static List<String> split(String path) {
        return Stream.of(path.split("/")).filter(segment -> !segment.isEmpty()).toList();
    }

    private static String decode(String segment) {
        try {
            return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException malformed) {
            return segment;
        }
    }
}
