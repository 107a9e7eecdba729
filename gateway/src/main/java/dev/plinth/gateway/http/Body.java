package dev.plinth.gateway.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import org.jspecify.annotations.Nullable;

/** A request body held in memory. */
public final class Body {
    private final byte[] bytes;
    private final Limits limits;
    private @Nullable JsonNode json;

    Body(byte[] bytes, Limits limits) {
        this.bytes = bytes;
        this.limits = limits;
    }

    public byte[] bytes() {
        return bytes;
    }

    /** A missing node when the body is empty. */
    public JsonNode json() {
        if (json == null) {
            json = Json.parseInput(bytes, limits.jsonDepth());
        }
        return json;
    }

    public ObjectNode object() {
        if (json() instanceof ObjectNode object) {
            return object;
        }
        throw ErrorCode.INVALID_REQUEST.because("The body must be a JSON object.");
    }

    /** For a route whose keys are all optional, where the body may be left out. */
    public ObjectNode objectOrEmpty() {
        return json().isMissingNode() ? Json.object() : object();
    }
}
