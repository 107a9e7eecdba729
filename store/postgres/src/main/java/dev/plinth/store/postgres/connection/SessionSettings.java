package dev.plinth.store.postgres.connection;

import dev.plinth.store.sql.connection.Host;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The server's settings for Plinth's sessions. A server gets them all when a connection starts. A pooler takes only the
 * few that it keeps for each client, and the others are set in each transaction.
 */
final class SessionSettings {
    private static final Set<String> KEPT_BY_POOLERS =
            Set.of("application_name", "client_encoding", "datestyle", "timezone");

    /** In {@code options}, a backslash makes the next character part of the word. */
    private static final Pattern WORD = Pattern.compile("(?:\\\\.|[^\\s\\\\])++");

    private final Map<String, String> settings = new TreeMap<>();

    /** The words of {@code options} that are no settings. Some proxies choose the server by them. */
    private final List<String> otherOptions = new ArrayList<>();

    /** @param given what is left of the URL's parameters */
    SessionSettings(Map<String, String> given, String applicationName, Duration statementTimeout) {
        settings.put("application_name", applicationName);
        settings.put("datestyle", "ISO");
        settings.put("extra_float_digits", "2");
        // A node whose machine has died would otherwise keep its locks for two hours.
        settings.put("tcp_keepalives_idle", "10");
        settings.put("tcp_keepalives_interval", "5");
        settings.put("tcp_keepalives_count", "3");
        readOptions(given.getOrDefault("options", ""));
        settings.putAll(given);
        settings.remove("options");
        settings.put("client_encoding", "utf8");
        settings.put("timezone", "UTC");
        settings.put("statement_timeout", Long.toString(statementTimeout.toMillis()));
        // Compiling costs more than it saves on the short statements that an API runs.
        settings.put("jit", "off");
    }

    /**
     * The statements of a pipeline follow an index, and take less time to run than to plan. Left to choose, PostgreSQL
     * plans some afresh each time, depending on the rows that its statistics happened to sample.
     */
    Map<String, String> atStart(Host.Purpose purpose, boolean pooler) {
        Map<String, String> sent = new TreeMap<>(settings);
        if (purpose == Host.Purpose.PIPELINE) {
            sent.putIfAbsent("plan_cache_mode", "force_generic_plan");
        }
        if (pooler) {
            sent.keySet().retainAll(KEPT_BY_POOLERS);
        }
        if (!otherOptions.isEmpty()) {
            sent.put("options", String.join(" ", otherOptions));
        }
        return sent;
    }

    /** Calls that set the rest until the transaction ends. The pooler's own socket to the server is left as it is. */
    List<String> inTransaction() {
        return settings.entrySet().stream()
                .filter(setting -> !KEPT_BY_POOLERS.contains(setting.getKey())
                        && !setting.getKey().startsWith("tcp_"))
                .map(setting ->
                        "set_config(%s, %s, true)".formatted(literal(setting.getKey()), literal(setting.getValue())))
                .toList();
    }

    /** A setting is written {@code -c name=value}, {@code -cname=value} or {@code --name=value}. */
    private void readOptions(String options) {
        Iterator<String> words =
                WORD.matcher(options).results().map(MatchResult::group).iterator();
        while (words.hasNext()) {
            String word = words.next();
            word = word.equals("-c") && words.hasNext() ? word + words.next() : word;
            if (word.matches("(?s)-[c-][^=]+=.*")) {
                String[] sides = word.substring(2).replaceAll("\\\\(.)", "$1").split("=", 2);
                settings.put(sides[0].replace('-', '_').toLowerCase(Locale.ROOT), sides[1]);
            } else {
                otherOptions.add(word);
            }
        }
    }

    private static String literal(String text) {
        return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}
