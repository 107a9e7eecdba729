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
 *
 */
public record Invocation(
        Script script, Scope scope, ObjectNode values, Map<String, HostFunction> functions, Style style) {
    /** What the sandbox adds to {@code ctx}, and what it gives as the run's result. */
    public enum Style {
        /** Gives what the script returned. */
        PLAIN,
        /** Gives what the script did to {@code ctx.record}. */
        BEFORE_HOOK,
        /** Has {@code ctx.request}, and may return a {@code Response}. */
        ROUTE,
        /** Has steps, over the functions named {@code journal.*}. Gives its {@code result}, or says that it is {@code waiting}. */
        WORKFLOW
    }

    public static Invocation of(Script script, Scope scope, ObjectNode values) {
        return new Invocation(script, scope, values, Map.of(), Style.PLAIN);
    }

    public Invocation as(Style other) {
        return new Invocation(script, scope, values, functions, other);
    }

    /** Something that a script asks of the server. It may block; what it throws is thrown in the script. */
    @FunctionalInterface
    public interface HostFunction {
        /** @param arguments as the script passed them; {@code path(n)} of one that it left out is missing */
        JsonNode call(ArrayNode arguments);
    }
}
