package dev.plinth.functions.extension;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.functions.api.Records;
import dev.plinth.functions.api.Refusal;
import dev.plinth.functions.runtime.ScriptCallers;
import java.util.Map;

/** An extension's records, reached as a script's are. */
record BusRecords(Bus bus, Scope scope) implements Records {
    @Override
    public JsonNode list(String table, Map<String, ?> options) {
        return call(DataCall.Operation.LIST, table, "", Map.of(), options);
    }

    @Override
    public JsonNode get(String table, String id) {
        return call(DataCall.Operation.GET, table, id, Map.of(), Map.of());
    }

    @Override
    public JsonNode create(String table, Map<String, ?> values) {
        return call(DataCall.Operation.CREATE, table, "", values, Map.of());
    }

    @Override
    public JsonNode update(String table, String id, Map<String, ?> values) {
        return call(DataCall.Operation.UPDATE, table, id, values, Map.of());
    }

    @Override
    public void delete(String table, String id) {
        call(DataCall.Operation.DELETE, table, id, Map.of(), Map.of());
    }

    private JsonNode call(
            DataCall.Operation operation, String table, String id, Map<String, ?> values, Map<String, ?> options) {
        DataCall call = new DataCall(
                ScriptCallers.acting(scope, false),
                0,
                operation,
                table,
                id,
                (ObjectNode) Json.tree(values),
                (ObjectNode) Json.tree(options));
        try {
            return bus.call(DataCall.ALONE, call).await().value();
        } catch (PlinthException cause) {
            Refusal refusal = new Refusal(cause.status(), cause.getMessage());
            refusal.initCause(cause);
            throw refusal;
        }
    }
}
