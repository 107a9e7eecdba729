package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a write runs the hooks that it waits for. While a {@link Call} is under way, its script's database calls go back to the
 * query engine that made it, to be carried out in the write's own transaction.
 */
public final class HookContract {
    public static final Endpoint<Call, Edits> BEFORE = Endpoint.of("functions.before-hook", Call.class, Edits.class);

    /** Served by each query engine as its own instance. */
    public static final Endpoint<JoinedCall, DataCall.Result> JOINED =
            Endpoint.of("query.hook-data", JoinedCall.class, DataCall.Result.class);

    private HookContract() {}

    /** Where a script's database calls go: to an instance of the query engine, which knows the script by its call. */
    public record Line(String instance, String call) {}

    /**
     * Runs one hook on each subject in turn, and fails with the first that fails.
     *
     * @param transaction null when unrelated writes share it: a script that reaches out then gets {@code CONTENDED}
     */
    public record Call(
            HookDefinition hook,
            List<Subject> subjects,
            @Nullable Line transaction) {}

    /** One record as a hook is shown it, and for whom it is written. */
    public record Subject(
            Scope scope, ObjectNode record, @Nullable ObjectNode previous) {}

    /** What a hook did to one record: the fields that it set, and those that it removed. */
    public record Edit(ObjectNode set, List<String> removed) {}

    /** One edit for each subject, in order. */
    public record Edits(List<Edit> edits) {}

    /** @param script the call of the {@link Line} that the script was given */
    public record JoinedCall(String script, DataCall call) {}
}
