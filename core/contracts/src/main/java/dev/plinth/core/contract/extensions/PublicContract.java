package dev.plinth.core.contract.extensions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.Endpoint;

/**
 * The addresses that other verticles and programs may rely on, in every later release. {@code docs/extensions.md} has
 * their bodies. They work with an admin's rights. A body is read key by key, so that a misspelt key is refused.
 */
public final class PublicContract {
    public static final Endpoint<ObjectNode, JsonNode> LIST = of("records.list").asRead();
    public static final Endpoint<ObjectNode, JsonNode> GET = of("records.get").asRead();
    public static final Endpoint<ObjectNode, JsonNode> CREATE = of("records.create");
    public static final Endpoint<ObjectNode, JsonNode> UPDATE = of("records.update");
    public static final Endpoint<ObjectNode, JsonNode> DELETE = of("records.delete");

    /** A table's changes after a position. It may wait for the first. */
    public static final Endpoint<ObjectNode, JsonNode> CHANGES =
            of("changes.next").asRead();

    private PublicContract() {}

    /** The request and the reply of {@link #servedByExtension}. */
    public record ScriptMessage(JsonNode value) {}

    /** What {@code ctx.bus.call(name, message)} calls. The prefix keeps a script from Plinth's own addresses. */
    public static Endpoint<ScriptMessage, ScriptMessage> servedByExtension(String name) {
        return Endpoint.of("extensions." + name, ScriptMessage.class, ScriptMessage.class);
    }

    private static Endpoint<ObjectNode, JsonNode> of(String operation) {
        return Endpoint.of("plinth." + operation, ObjectNode.class, JsonNode.class);
    }
}
