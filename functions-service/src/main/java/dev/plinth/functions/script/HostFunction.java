package dev.plinth.functions.script;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;

/** Something that a script asks of the server. It may block; what it throws is thrown in the script. */
@FunctionalInterface
public interface HostFunction {
    /** @param arguments as the script passed them; {@code path(n)} of one that it left out is missing */
    JsonNode call(ArrayNode arguments);
}
