package dev.plinth.functions.script;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import java.util.Map;

/**
 * One run of a script.
 *
 * @param scope whom {@code ctx.db} acts for, and where; it also gives {@code ctx.user}
 * @param values each becomes a property of {@code ctx}
 * @param functions each becomes an async function of {@code ctx}; a dot in a name nests it
 * @param prelude the body of a plain function of {@code ctx} that runs first, to wrap those functions
 */
public record Invocation(
        Script script, Scope scope, ObjectNode values, Map<String, HostFunction> functions, String prelude) {
    public static Invocation of(Script script, Scope scope, ObjectNode values) {
        return new Invocation(script, scope, values, Map.of(), "");
    }

    /** Something that a script asks of the server. It may block; what it throws is thrown in the script. */
    @FunctionalInterface
    public interface HostFunction {
        /** @param arguments as the script passed them; {@code path(n)} of one that it left out is missing */
        JsonNode call(ArrayNode arguments);
    }
}
