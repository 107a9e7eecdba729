package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import io.vertx.core.Future;
import java.time.Duration;

/** {@code ctx.cache}: values that the scripts of one database share on one node, and that may go at any time. */
final class ScriptCache implements ContextPart {
    private static final long MOST_CHARACTERS = 16 * 1024 * 1024;
    private static final int LARGEST_ENTRY = 1024 * 1024;
    private static final int ENTRY_OVERHEAD = 100;
    private static final double DEFAULT_SECONDS = 300;

    private final Cache<Key, Entry> entries = Caffeine.newBuilder()
            .maximumWeight(MOST_CHARACTERS)
            .weigher(
                    (Key key, Entry entry) -> key.name().length() + entry.json().length() + ENTRY_OVERHEAD)
            .expireAfter(Expiry.writing((Key _, Entry entry) -> entry.life()))
            .build();

    private record Key(String database, String name) {}

    private record Entry(String json, Duration life) {}

    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        String database = run.invocation().scope().database();
        String name = call.arguments().path(0).asText();
        switch (call.name()) {
            case "$cache.get" -> {
                return HostAnswer.of(get(database, name));
            }
            case "$cache.set" ->
                set(database, name, call.arguments().path(1), call.arguments().path(2));
            default -> entries.invalidate(new Key(database, name));
        }
        return HostAnswer.NOTHING;
    }

    private JsonNode get(String database, String name) {
        Entry entry = entries.getIfPresent(new Key(database, name));
        return entry == null ? NullNode.getInstance() : Json.read(entry.json());
    }

    private void set(String database, String name, JsonNode value, JsonNode seconds) {
        String json = value.toString();
        if (name.length() + json.length() > LARGEST_ENTRY) {
            throw ErrorCode.LIMIT_EXCEEDED.because("An entry of ctx.cache may be at most 1 MB.");
        }
        if (!seconds.isNull() && !(seconds.isNumber() && seconds.asDouble() > 0)) {
            throw ErrorCode.INVALID_REQUEST.because("ctx.cache.set takes a key, a value and a number of seconds.");
        }
        Duration life = Duration.ofMillis((long) (seconds.asDouble(DEFAULT_SECONDS) * 1_000));
        entries.put(new Key(database, name), new Entry(json, life));
    }
}
