package dev.plinth.functions.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import io.vertx.core.Future;

/** What a script's call gives it. */
public record HostAnswer(JsonNode value, byte[] bytes) {
    public static final Future<HostAnswer> NOTHING = of(NullNode.getInstance());

    /** For a call that has been carried out already. */
    public static Future<HostAnswer> of(JsonNode value) {
        return Future.succeededFuture(new HostAnswer(value, Frame.NONE));
    }
}
