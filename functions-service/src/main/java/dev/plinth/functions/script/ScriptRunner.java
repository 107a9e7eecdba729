package dev.plinth.functions.script;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.error.PlinthException;
import dev.plinth.functions.script.Invocation.HostFunction;
import java.util.function.Consumer;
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

    /**
     * As {@link #run(Invocation)}, for work that has only so many attempts, which Plinth's own troubles must not use up.
     *
     * @param outages told when there is no process for the script, or {@code ctx.db} is out of service, whatever the
     *     script then makes of it
     */
    JsonNode run(Invocation invocation, Consumer<PlinthException> outages);

    /** Hides the secrets in a text of a script that is to be stored or shown. What {@link #run} throws has none. */
    String mask(String text);

    /** Refuses code that does not compile, or a module that does not load, naming the line. */
    void check(String code);

    /** Adds an async function to the {@code ctx} of every script; a dot in the name nests it. */
    void provide(String name, Function<Scope, HostFunction> function);
}
