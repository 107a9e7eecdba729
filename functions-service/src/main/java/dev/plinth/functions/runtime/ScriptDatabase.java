package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.RecordId;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import io.vertx.core.Future;
import java.util.Optional;

/** {@code ctx.db}. Blocks. */
final class ScriptDatabase implements ContextPart {
    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        HostAccess host = run.host();
        host.leavingProcess();
        return HostAnswer.of(host.carryOut(dataCall(
                run.invocation().scope(), host.depth(), call.arguments().path(0))));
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
