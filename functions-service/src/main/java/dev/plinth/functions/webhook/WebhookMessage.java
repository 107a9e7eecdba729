package dev.plinth.functions.webhook;

import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;

/**
 * Something to deliver.
 *
 * @param webhook the id that its {@link DeliverySource} knows the receiver by
 * @param eventId the same in every try, so that the receiver can tell a repeat
 * @param lane messages of one webhook and lane arrive in order
 * @param payload null for no body
 */
public record WebhookMessage(
        String webhook,
        String name,
        String eventId,
        String lane,
        @Nullable String payload,
        @Nullable String database,
        @Nullable String collection,
        @Nullable String action,
        @Nullable String recordId) {
    /** One that is about no record, and waits for no other. A text is sent as it is. */
    public static WebhookMessage of(String webhook, String name, String eventId, @Nullable JsonNode body) {
        String payload = body == null ? null : body.isTextual() ? body.textValue() : body.toString();
        return new WebhookMessage(webhook, name, eventId, eventId, payload, null, null, null, null);
    }
}
