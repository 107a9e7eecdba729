package dev.plinth.gateway.records;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.RecordsContract.Rendered;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.WriteReply.Outcome;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two spellings of the records API. They differ in their paths and envelopes, and in nothing else. */
enum ApiStyle {
    /** {@code /api/collections/{t}/records} */
    COLLECTION(Rendering.Layout.EXPANDED),
    /** {@code /api/{t}} */
    SHORT(Rendering.Layout.NESTED);

    private final Rendering.Layout layout;

    /** What the short style wraps its records in. */
    record Envelope(
            int statusCode,
            List<JsonNode> data,
            @Nullable ListMeta meta,

            @Doc("What the server found odd in a change that it made all the same.") @Nullable
            List<String> warnings) {}

    record ListMeta(
            @Nullable Long totalCount,
            @Nullable Long filterCount,
            @OrNull @Nullable String nextCursor) {}

    ApiStyle(Rendering.Layout layout) {
        this.layout = layout;
    }

    Rendering.Layout layout() {
        return layout;
    }

    /** The shape of a reply that holds a record, or in the short style any number of them. */
    Shape shape() {
        return this == COLLECTION
                ? new Shape.OfTable("record")
                : new Shape.Enveloped(Envelope.class, "data", new Shape.OfTable("nested"));
    }

    Reply found(Rendered record) {
        return wrapped(200, record).withHeader("etag", record.etag());
    }

    /** The warnings go at the top of the answer, unless a column has taken their name. */
    Reply written(Outcome outcome, List<String> warnings) {
        Reply plain = written(outcome);
        if (warnings.isEmpty()) {
            return plain;
        }
        ObjectNode body = Json.read(plain.bytes(), ObjectNode.class);
        body.putIfAbsent("warnings", Json.tree(warnings));
        return new Reply(plain.status(), plain.headers(), List.of(Json.bytes(body)));
    }

    private Reply written(Outcome outcome) {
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
