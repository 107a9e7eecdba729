package dev.plinth.store.postgres.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a libpq connection URI: {@code postgres://user:password@one:5432,two/database?name=value}. No refusal
 * quotes it, since any part may be a piece of a badly encoded password.
 *
 * @param parameters all but those that name the hosts, with {@code user}, {@code password} and {@code dbname}
 */
public record PostgresUrl(List<Endpoint> endpoints, Map<String, String> parameters) {
    private static final int DEFAULT_PORT = 5432;
    private static final Pattern URL = Pattern.compile(
            "postgres(?:ql)?://(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?(?<hosts>[^/?@]*)(?:/(?<dbname>[^/?@]*))?(?:\\?(?<query>.*))?");
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?<host>\\[[^\\]]+]|[^:]*)(?::(?<port>[^:]*))?");
    private static final Pattern HOST = Pattern.compile("/.*|[\\w.~%:-]+");

    /**
     * @param host a name, an IP address, or the folder of a Unix socket
     * @param hostaddr the IP address to connect to, which leaves the name for the check of the certificate
     */
    public record Endpoint(String host, @Nullable String hostaddr, int port) {}

    public static PostgresUrl parse(String url) {
        Matcher parts = matched(URL, url);
        Map<String, String> parameters = new LinkedHashMap<>();
        for (String name : List.of("user", "password", "dbname")) {
            parameters.put(name, decode(parts.group(name)));
        }
        List<Matcher> authority = Stream.of(parts.group("hosts").split(",", -1))
                .map(host -> matched(HOST_AND_PORT, host))
                .toList();
        Map<String, List<String>> lists = new LinkedHashMap<>();
        for (String name : List.of("host", "port")) {
            lists.put(
                    name,
                    authority.stream().map(host -> decode(host.group(name))).toList());
        }
        for (String pair : parts.group("query") == null
                ? new String[0]
                : parts.group("query").split("&", -1)) {
            if (!pair.isEmpty()) {
                read(pair, parameters, lists);
            }
        }
        parameters.values().removeIf(String::isEmpty);
        return new PostgresUrl(endpoints(lists), parameters);
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return endpoints.toString();
    }

    /** Unlike libpq, and like a form, a query has a plus for a space. */
    private static void read(String pair, Map<String, String> parameters, Map<String, List<String>> lists) {
        String[] sides = pair.replace("+", "%20").split("=", 2);
        if (sides.length < 2 || sides[0].isEmpty()) {
            throw malformed();
        }
        String name = decode(sides[0]).toLowerCase(Locale.ROOT);
        String raw = sides[1].strip();
        if (List.of("host", "hostaddr", "port").contains(name)) {
            // An encoded comma in a folder's name is part of the name.
            lists.put(
                    name,
                    Stream.of(raw.split(",", -1))
                            .map(PostgresUrl::decode)
                            .flatMap(item -> item.startsWith("/") ? Stream.of(item) : Stream.of(item.split(",", -1)))
                            .toList());
        } else {
            parameters.put(name, decode(raw));
        }
    }

    private static List<Endpoint> endpoints(Map<String, List<String>> lists) {
        List<String> hosts = new ArrayList<>(lists.getOrDefault("host", List.of()));
        List<String> addresses = lists.getOrDefault("hostaddr", List.of());
        List<String> ports = lists.getOrDefault("port", List.of());
        if (hosts.equals(List.of("")) && !addresses.isEmpty()) {
            hosts = addresses;
        }
        if ((!addresses.isEmpty() && addresses.size() != hosts.size())
                || (ports.size() != 1 && ports.size() != hosts.size())) {
            throw new StartupException(
                    "DATABASE_URL must give one port, or one for each host, and one hostaddr for each host or none.");
        }
        List<String> names = hosts;
        return IntStream.range(0, names.size())
                .mapToObj(index -> new Endpoint(
                        host(names.get(index)),
                        addresses.isEmpty() || addresses.get(index).isEmpty() ? null : host(addresses.get(index)),
                        port(ports.get(ports.size() == 1 ? 0 : index))))
                .toList();
    }

    private static String host(String text) {
        return text.isEmpty()
                ? "localhost"
                : matched(HOST, text.replaceFirst("^\\[(.*)]$", "$1")).group();
    }

    private static int port(String text) {
        int port = text.isEmpty() ? DEFAULT_PORT : text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
        if (port < 1 || port > 65_535) {
            throw malformed();
        }
        return port;
    }

    /** The protocol ends each string with a zero byte, so none may hold one. */
    private static String decode(@Nullable String text) {
        try {
            String decoded = text == null ? "" : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
            if (decoded.indexOf('\0') >= 0) {
                throw malformed();
            }
            return decoded;
        } catch (IllegalArgumentException badEscape) {
            throw malformed();
        }
    }

    private static Matcher matched(Pattern pattern, String text) {
        Matcher matcher = pattern.matcher(text);
        if (!matcher.matches()) {
            throw malformed();
        }
        return matcher;
    }

    private static StartupException malformed() {
        return new StartupException(
                "DATABASE_URL must look like postgres://user:password@host:5432/database?sslmode=verify-full,"
                        + " with special characters in the password percent-encoded.");
    }
}
