package dev.plinth.gateway.http;

import dev.plinth.core.schema.Action;
import dev.plinth.gateway.body.Shape;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a route's declaration tells the OpenAPI document, beside its path, summary and audience.
 *
 * @param forEachTable if not null, the route is listed once for each table on which its reader may take this action
 * @param replies by status, or by a range such as {@code 4XX}
 */
public record RouteDocumentation(
        @Nullable String description,
        @Nullable Action forEachTable,
        List<Parameter> parameters,
        @Nullable Payload request,
        Map<String, Payload> replies) {

    /**
     * A request body or a reply.
     *
     * @param mediaTypes none when there is no body
     * @param shape null for bytes
     * @param required whether a request must have it
     */
    public record Payload(
            @Nullable String description,
            List<String> mediaTypes,
            @Nullable Shape shape,
            boolean required) {
        public static Payload json(Shape shape, @Nullable String description) {
            return new Payload(description, List.of("application/json"), shape, true);
        }

        public static Payload text(String description) {
            return new Payload(description, List.of("text/plain"), Shape.of(String.class), true);
        }

        public static Payload bytes(String description, String... mediaTypes) {
            return new Payload(description, List.of(mediaTypes), null, true);
        }

        public static Payload none(String description) {
            return new Payload(description, List.of(), null, false);
        }

        Payload required(boolean isRequired) {
            return new Payload(description, mediaTypes, shape, isRequired);
        }
    }

    /** Whether the route declares none of this. */
    public boolean isEmpty() {
        return description == null && parameters.isEmpty() && request == null && replies.isEmpty();
    }
}
