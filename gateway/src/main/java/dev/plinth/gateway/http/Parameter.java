package dev.plinth.gateway.http;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A query parameter or a header. A route lists it, and its handler reads it by the same constant, with {@link
 * Parameters} or {@link Exchange#header}.
 *
 * @param schema its JSON Schema
 * @param fallback of a whole number that is left out
 * @param lowest of a whole number
 * @param sharedName its name among the OpenAPI components, for one that many routes have
 */
public record Parameter(
        String name,
        boolean isHeader,
        @Nullable String description,
        Map<String, Object> schema,
        int fallback,
        int lowest,
        @Nullable String sharedName) {

    public static Parameter text(String name) {
        return typed(name, "string");
    }

    public static Parameter flag(String name) {
        return typed(name, "boolean");
    }

    public static Parameter integer(String name, int lowest, int fallback) {
        return optionalInteger(name, lowest, fallback).with("default", fallback);
    }

    /** @param absent what the handler gets when it is left out, which is no default to show to a client */
    public static Parameter optionalInteger(String name, int lowest, int absent) {
        return new Parameter(name, false, null, Map.of("type", "integer", "minimum", lowest), absent, lowest, null);
    }

    /** One of the constants, in any case. */
    public static Parameter choice(String name, Class<? extends Enum<?>> choices) {
        return text(name)
                .with(
                        "enum",
                        Stream.of(choices.getEnumConstants())
                                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                                .toList());
    }

    public static Parameter header(String name) {
        return new Parameter(name, true, null, Map.of("type", "string"), 0, 0, null);
    }

    public Parameter describedAs(String text) {
        return new Parameter(name, isHeader, text, schema, fallback, lowest, sharedName);
    }

    /** Documents one more JSON Schema keyword, which the handler or the service applies. */
    public Parameter with(String keyword, Object value) {
        Map<String, Object> more = new HashMap<>(schema);
        more.put(keyword, value);
        return new Parameter(name, isHeader, description, Map.copyOf(more), fallback, lowest, sharedName);
    }

    public Parameter shared() {
        return sharedAs(name);
    }

    public Parameter sharedAs(String componentName) {
        return new Parameter(name, isHeader, description, schema, fallback, lowest, componentName);
    }

    private static Parameter typed(String name, String type) {
        return new Parameter(name, false, null, Map.of("type", type), 0, 0, null);
    }
}
