package dev.plinth.functions.sandbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One script, to be run on each context in turn.
 *
 * @param functions the names of what {@code ctx} has besides its built-in parts
 * @param environment the JSON of {@code ctx.env}. A process is sent it again only when it has changed
 * @param first the position of the first context, where this is a part of a longer task
 * @param body the bytes of a route's request
 */
public record ScriptTask(
        Script script,
        Invocation.Style style,
        Set<String> functions,
        byte[] environment,
        List<ObjectNode> contexts,
        int first,
        byte[] body,
        Host host) {

    /** The server's side of a task. */
    public interface Host {
        /**
         * Calls arrive in order on the task's thread, where they may block. A future that is not yet complete lets later
         * calls go on. A refusal is thrown in the script; any other exception ends the task.
         */
        Future<HostAnswer> call(SessionResources session, HostCall call);

        /** The task goes on until the response's stream has ended or is closed. */
        void respond(ScriptResponse response);

        /**
         * Gives the error for what the script threw. Any thread may call it.
         *
         * @param refusal the server's own, if that is what was thrown
         */
        PlinthException thrown(ScriptFailure failure, @Nullable PlinthException refusal);

        /**
         * Gives the error for a limit that was reached. Any thread may call it.
         *
         * @param how follows the script's name
         */
        PlinthException stopped(String how);
    }

    ScriptTask part(int from, int to) {
        return new ScriptTask(
                script, style, functions, environment, contexts.subList(from, to), first + from, body, host);
    }
}
