package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;

/**
 * One call of a script's {@code ctx.db}, or of an extension.
 *
 * @param depth how many hooks, each set off by a write of the one before, have led to it
 * @param id the key as text, where the operation takes one
 * @param values the record to write
 * @param options {@code filter}, {@code sort}, {@code page}, {@code perPage}, {@code fields} and {@code expand}
 */
public record DataCall(
        Scope scope, int depth, Operation operation, String table, String id, ObjectNode values, ObjectNode options) {
    /** Carries it out in a transaction of its own. */
    public static final Endpoint<DataCall, Result> ALONE =
            Endpoint.of("query.script-data", DataCall.class, Result.class);

    public enum Operation {
        LIST,
        GET,
        CREATE,
        UPDATE,
        DELETE;

        public boolean writes() {
            return this != LIST && this != GET;
        }
    }

    public record Result(JsonNode value) {}
}
