package dev.plinth.gateway.body;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** What the JSON of a request or a reply looks like, for the OpenAPI document. */
public sealed interface Shape {
    /** A JSON object with any keys. */
    Shape ANY_OBJECT = of(ObjectNode.class);

    /** A record, or a {@code String} or an {@code ObjectNode}. */
    record OfType(Class<?> type) implements Shape {}

    record ListOf(Shape item) implements Shape {}

    /**
     * An object with a list under one key.
     *
     * @param envelope the record that describes its other keys, if it has any
     */
    record Enveloped(@Nullable Class<?> envelope, String key, Shape item) implements Shape {}

    /** Any of a record's keys. One that is left out keeps its value, so none is required or has a default. */
    record ChangesTo(Class<?> type) implements Shape {}

    record Either(Shape first, Shape second) implements Shape {}

    /** A schema that each table has, such as {@code record} or {@code create}, in a route that is listed for each table. */
    record OfTable(String form) implements Shape {}

    static Shape of(Class<?> type) {
        return new OfType(type);
    }

    static Shape listOf(Class<?> item) {
        return new ListOf(of(item));
    }

    /** {@code {"items": [...]}} */
    static Shape items(Class<?> item) {
        return new Enveloped(null, "items", of(item));
    }
}
