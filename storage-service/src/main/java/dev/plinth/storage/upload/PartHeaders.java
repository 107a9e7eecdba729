package dev.plinth.storage.upload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the headers of one part of a form say (RFC 7578). */
record PartHeaders(
        String name, @Nullable String filename, @Nullable String type) {
    private static final Pattern DISPOSITION = header("content-disposition");
    private static final Pattern TYPE = header("content-type");

    /** Browsers leave a backslash as it is, so one before the closing quote escapes nothing. */
    private static final Pattern PARAMETER = Pattern.compile(
            ";\\s*([\\w*-]+)\\s*=\\s*(?:\"(.*?)\"(?=\\s*(?:$|;\\s*(?:$|[\\w*-]+\\s*=)))|([^;]*))", Pattern.UNIX_LINES);

    static PartHeaders parse(String headers) {
        Map<String, String> parameters = parameters(requireNonNullElse(value(DISPOSITION, headers), ""));
        String plain = parameters.get("filename");
        String filename =
                extended(parameters.getOrDefault("filename*", "")).orElse(plain == null ? null : unescaped(plain));
        return new PartHeaders(parameters.getOrDefault("name", ""), filename, value(TYPE, headers));
    }

    /** Those of one header, by their names in lower case. */
    static Map<String, String> parameters(String header) {
        Map<String, String> parameters = new HashMap<>();
        PARAMETER
                .matcher(header)
                .results()
                .forEach(match -> parameters.put(
                        match.group(1).toLowerCase(Locale.ROOT),
                        match.group(2) != null ? match.group(2) : match.group(3).strip()));
        return parameters;
    }

    /** Browsers and curl write three characters as HTML says to; older clients put a backslash before a quote. */
    private static String unescaped(String name) {
        return name.replace("\\\"", "\"")
                .replace("%22", "\"")
                .replace("%0D", "\r")
                .replace("%0A", "\n");
    }

    /** RFC 8187. */
    private static Optional<String> extended(String value) {
        Matcher parts = Pattern.compile("(?i)utf-8'[^']*'(.*)").matcher(value);
        try {
            return parts.matches()
                    ? Optional.of(URLDecoder.decode(parts.group(1).replace("+", "%2B"), UTF_8))
                    : Optional.empty();
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    private static Pattern header(String name) {
        return Pattern.compile("(?i)(?:^|\r\n)" + name + ":([^\r\n]*)");
    }

    private static @Nullable String value(Pattern header, String headers) {
        Matcher line = header.matcher(headers);
        return line.find() ? line.group(1).strip() : null;
    }
}
