package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a write runs its before-hooks. While a {@link Call} is under way, its script's database calls go back to the
 * query engine that made it, to be carried out in the write's own transaction.
 */
public final class HookContract {
    /** Each instance also serves its own, for the hooks that its hooks' writes set off. */
    public static final Endpoint<Call, Edits> BEFORE = Endpoint.of("functions.before-hook", Call.class, Edits.class);

    /** Served by each query engine as its own instance. */
    public static final Endpoint<JoinedCall, DataCall.Result> JOINED =
            Endpoint.of("query.hook-data", JoinedCall.class, DataCall.Result.class);

    private HookContract() {}

    /** A call under way, and the instance of a service that holds one end of it. */
    public record Line(String instance, String call) {}

    /**
     * Runs one hook on each subject in turn, and fails with the first that fails.
     *
     * @param transaction null when unrelated writes share it: a script that reaches out then gets {@code CONTENDED}
     * @param within the call whose script made this write, and whose process is free to run this one
     */
    public record Call(
            HookDefinition hook,
            List<Subject> subjects,
            @Nullable Line transaction,
            @Nullable String within) {}

    /** One record as a hook is shown it, and for whom it is written. */
    public record Subject(
            Scope scope, ObjectNode record, @Nullable ObjectNode previous) {}

    /** What a hook did to one record: the fields that it set, and those that it removed. */
    public record Edit(ObjectNode set, List<String> removed) {}

    /** One edit for each subject, in order. */
    public record Edits(List<Edit> edits) {}

    /** @param from the call, at the instance that runs its script */
    public record JoinedCall(Line from, DataCall call) {}
}
