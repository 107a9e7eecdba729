package dev.plinth.gateway.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Spells routes' paths as OpenAPI does, which allows only one set of parameter names for paths of one shape. */
final class PathTemplates {
    private static final Pattern VARIABLE = Pattern.compile("(?<=/):(\\w+)");
    private static final Pattern PARAMETER = Pattern.compile("\\{(\\w+)}");

    private final Map<String, String> byShape = new HashMap<>();

    /** {@code /api/:table} is {@code /api/{table}}. */
    String of(String path) {
        return byShape.computeIfAbsent(
                VARIABLE.matcher(path).replaceAll(":"),
                _ -> VARIABLE.matcher(path).replaceAll("{$1}"));
    }

    static List<String> parameters(String template) {
        return PARAMETER
                .matcher(template)
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    static String forTable(String path, String table) {
        return path.replace(":table", URLEncoder.encode(table, UTF_8).replace("+", "%20"));
    }

    /** Whether a route with the first path takes every request for the second. */
    static boolean covers(String general, String particular) {
        String[] wanted = general.split("/", -1);
        String[] given = particular.split("/", -1);
        return wanted.length == given.length
                && IntStream.range(0, wanted.length)
                        .allMatch(index -> wanted[index].startsWith(":") || wanted[index].equals(given[index]));
    }
}
