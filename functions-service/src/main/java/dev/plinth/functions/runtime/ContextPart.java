package dev.plinth.functions.runtime;

import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import io.vertx.core.Future;

/** The server's side of one built-in part of {@code ctx}. It answers the calls whose names are {@code $part} or {@code $part.x}. */
@FunctionalInterface
public interface ContextPart {
    /**
     * Calls arrive in order on the run's virtual thread, where they may block. A future that is not yet complete lets
     * later calls go on. A refusal is thrown in the script; any other exception ends the run.
     */
    Future<HostAnswer> answer(ScriptRun run, HostCall call);
}
