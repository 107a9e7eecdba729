package dev.plinth.query.hooks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Table;
import java.util.List;

/** Turns a script's write into the request that a client would make, and the reply into what the script gets. */
final class DataWrites {
    private DataWrites() {}

    static WriteRequest request(Access access, DataCall call) {
        DataOptions options = DataOptions.of(call);
        Selection selection = options.selection();
        String table = call.table();
        Write write = switch (call.operation()) {
            case CREATE -> new Write.Create(table, call.values(), selection);
            case ENQUEUE -> new Write.Create(table, call.values(), Selection.NOTHING);
            case UPDATE -> new Write.Update(table, call.id(), call.values(), null, selection);
            case DELETE -> new Write.Delete(table, call.id(), null);
            case UPSERT -> {
                List<String> uniqueKey = PathSyntax.list(options.list("onConflict"));
                yield uniqueKey.isEmpty()
                        ? new Write.Upsert(table, call.values(), selection)
                        : new Write.UpsertOn(table, uniqueKey, call.values(), selection);
            }
            case UPDATE_WHERE -> new Write.UpdateWhere(table, filter(access, call, Action.UPDATE), call.values(), null);
            case DELETE_WHERE -> new Write.DeleteWhere(table, filter(access, call, Action.DELETE));
            default -> throw new IllegalArgumentException(call.operation() + " is no write of a record");
        };
        return new WriteRequest(call.scope(), List.of(write), false, DataReads.RENDERING, null);
    }

    static DataCall.Result result(DataCall call, WriteReply reply) {
        WriteReply.Outcome outcome = reply.outcomes().getFirst();
        return new DataCall.Result(
                switch (call.operation()) {
                    case ENQUEUE -> NullNode.getInstance();
                    case UPDATE_WHERE, DELETE_WHERE -> Json.object().put("affected", outcome.affected());
                    default -> {
                        try (AnswerMemory memory = AnswerMemory.forPart()) {
                            yield memory.parse(requireNonNull(outcome.record()).json(), JsonNode.class);
                        }
                    }
                });
    }

    private static Filter filter(Access access, DataCall call, Action action) {
        Table table = access.table(call.scope().database(), call.table());
        if (!access.isOpen(table, action)) {
            access.require(table, action);
        }
        Filter filter = DataOptions.of(call).filter(access.limits());
        if (isEmpty(filter)) {
            throw ErrorCode.INVALID_FILTER.because("The filter is empty, so it would " + action.verb()
                    + " every record. If you mean that, say so, as in \"id != null\".");
        }
        return filter;
    }

    /** JSON leaves out what is undefined, so {@code {id: {_eq: undefined}}} arrives as {@code {id: {}}}. */
    private static boolean isEmpty(Filter filter) {
        return switch (filter) {
            case Filter.And and -> and.parts().stream().allMatch(DataWrites::isEmpty);
            case Filter.Or or -> or.parts().stream().anyMatch(DataWrites::isEmpty);
            case Filter.At at -> isEmpty(at.filter());
            default -> false;
        };
    }
}
