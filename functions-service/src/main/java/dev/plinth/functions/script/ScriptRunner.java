package dev.plinth.functions.script;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import java.util.function.Function;

/** Runs users' JavaScript under limits. Its methods block, so they belong on a virtual thread. */
public interface ScriptRunner {
    /**
     * Gives what the script returned, as JSON. Its calls to the server are answered one at a time, in order, on the
     * calling thread.
     *
     * @throws PlinthException {@code SCRIPT_REFUSED} for {@code ctx.fail}, {@code SCRIPT_FAILED} for a throw or a
     *     limit, and the very refusal of a host function that the script did not catch
     */
    JsonNode run(Invocation invocation);

    /** How many runs can be under way at once. */
    int processes();

    /** Refuses code that does not compile, naming the line. */
    void check(String code);

    /** Adds an async function to the {@code ctx} of every script; a dot in the name nests it. */
    void provide(String name, Function<Scope, HostFunction> function);
}
