package dev.plinth.gateway.records;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.contract.records.Rendered;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.WriteReply.Outcome;
import dev.plinth.gateway.http.Reply;

/** The two spellings of the records API. They differ in their paths and envelopes, and in nothing else. */
enum ApiStyle {
    /** {@code /api/collections/{t}/records} */
    COLLECTION(Rendering.Layout.EXPANDED),
    /** {@code /api/{t}} */
    SHORT(Rendering.Layout.NESTED);

    private final Rendering.Layout layout;

    ApiStyle(Rendering.Layout layout) {
        this.layout = layout;
    }

    Rendering.Layout layout() {
        return layout;
    }

    Reply found(Rendered record) {
        return wrapped(200, record).withHeader("etag", record.etag());
    }

    Reply written(Outcome outcome) {
        Rendered record = requireNonNull(outcome.record());
        return switch (outcome.effect()) {
            case CREATED -> wrapped(201, record).withHeader("etag", record.etag());
            case UPDATED -> found(record);
            case DELETED -> this == COLLECTION ? Reply.noContent() : wrapped(200, record);
        };
    }

    private Reply wrapped(int bareStatus, Rendered record) {
        return this == COLLECTION
                ? Reply.rendered(bareStatus, record.json())
                : Reply.enveloped("{\"statusCode\":200,\"data\":[", record.json(), "]}");
    }
}
