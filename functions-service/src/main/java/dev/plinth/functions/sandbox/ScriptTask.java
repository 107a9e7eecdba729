package dev.plinth.functions.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.functions.script.Script;
import java.util.List;
import java.util.Set;

/**
 * One script, to be run on each context in turn.
 *
 * @param functions the names of what {@code ctx} has besides its built-in parts
 * @param reportsEdits whether a run's result is what it did to {@code ctx.record}, in place of what it returned
 */
public record ScriptTask(
        Script script,
        String prelude,
        Set<String> functions,
        List<ObjectNode> contexts,
        boolean reportsEdits,
        Host host) {
    /** Answers the calls of a task's runs. A refusal is thrown in the script; any other exception ends the task. */
    @FunctionalInterface
    public interface Host {
        /** @param run the position of the calling run's context */
        JsonNode call(int run, String function, ArrayNode arguments);
    }

    ScriptTask part(int from, int to) {
        return new ScriptTask(
                script,
                prelude,
                functions,
                contexts.subList(from, to),
                reportsEdits,
                (run, function, arguments) -> host.call(from + run, function, arguments));
    }
}
