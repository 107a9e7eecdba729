package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.RecordId;
import dev.plinth.functions.script.Invocation;
import java.util.Optional;

/** Answers what the built-in parts of {@code ctx} ask of the server. Blocks. */
final class ContextCalls {
    private final ScriptLog log;
    private final Fetch fetch;
    private final ScriptCache cache = new ScriptCache();

    ContextCalls(ScriptLog log, Fetch fetch) {
        this.log = log;
        this.fetch = fetch;
    }

    JsonNode answer(Invocation run, HostAccess host, String function, ArrayNode arguments) {
        String database = run.scope().database();
        JsonNode first = arguments.path(0);
        switch (function) {
            case "$db" -> {
                host.leavingProcess();
                return host.carryOut(dataCall(run.scope(), host.depth(), first));
            }
            case "$fetch" -> {
                host.leavingProcess();
                return fetch.send(first, run.script().timeout());
            }
            case "$cache.get" -> {
                return cache.get(database, first.asText());
            }
            case "$cache.set" -> cache.set(database, first.asText(), arguments.path(1), arguments.path(2));
            case "$cache.delete" -> cache.delete(database, first.asText());
            case "$log" -> {
                log.info(run.script(), first.asText());
                Optional.ofNullable(run.functions().get("log")).ifPresent(listener -> listener.call(arguments));
            }
            default -> throw new IllegalArgumentException("ctx has no " + function);
        }
        return NullNode.getInstance();
    }

    private static DataCall dataCall(Scope scope, int depth, JsonNode asked) {
        DataCall.Operation operation =
                DataCall.Operation.valueOf(asked.path("operation").asText());
        boolean takesValues = operation == DataCall.Operation.CREATE || operation == DataCall.Operation.UPDATE;
        boolean takesId = operation != DataCall.Operation.CREATE && operation != DataCall.Operation.LIST;
        Optional<String> id = RecordId.textOf(asked.path("id"));
        if (takesId && id.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "ctx.db needs the record's id, as a string or a number, or an array of its parts.");
        }
        if (takesValues && !asked.path("values").isObject()) {
            throw ErrorCode.INVALID_REQUEST.because("ctx.db needs the values to write, as an object.");
        }
        if (asked.hasNonNull("options") && !asked.path("options").isObject()) {
            throw ErrorCode.INVALID_REQUEST.because("The options of ctx.db must be an object.");
        }
        return new DataCall(
                ScriptCallers.acting(scope, asked.path("asAdmin").asBoolean()),
                depth,
                operation,
                asked.path("table").asText(),
                id.orElse(""),
                asked.path("values") instanceof ObjectNode values ? values : Json.object(),
                asked.path("options") instanceof ObjectNode options ? options : Json.object());
    }
}
