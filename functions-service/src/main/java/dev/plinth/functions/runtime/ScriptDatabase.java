package dev.plinth.functions.runtime;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.RecordId;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import io.vertx.core.Future;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code ctx.db}. The script makes no call beside a transaction that is open, so all its calls then belong to that. Blocks. */
final class ScriptDatabase implements ContextPart {
    private final Bus bus;

    /** A run's latest transaction. */
    private static final class Latest {
        @Nullable
        ScriptTransaction transaction;

        Runnable abandon = () -> {};
    }

    ScriptDatabase(Bus bus) {
        this.bus = bus;
    }

    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        HostAccess host = run.host();
        host.leavingProcess();
        JsonNode first = call.arguments().path(0);
        return switch (call.name()) {
            case "$db.begin" -> host instanceof JoinedAccess ? HostAnswer.of(BooleanNode.FALSE) : begin(run);
            case "$db.end" -> {
                run.enter(null);
                yield entering(
                        run,
                        requireNonNull(run.state(Latest.class, Latest::new).transaction)
                                .end(first.asBoolean()));
            }
            case "$db.rollbackOnly" -> {
                ((JoinedAccess) host).setRollbackOnly();
                yield HostAnswer.NOTHING;
            }
            default -> HostAnswer.of(host.carryOut(dataCall(run.invocation().scope(), host.depth(), first)));
        };
    }

    private Future<HostAnswer> begin(ScriptRun run) {
        Latest latest = run.state(Latest.class, Latest::new);
        ScriptTransaction transaction = new ScriptTransaction(bus);
        run.session().ended().forget(latest.abandon);
        latest.transaction = transaction;
        latest.abandon = transaction::abandon;
        run.session().ended().onCancel(latest.abandon);
        return entering(
                run, transaction.begin(run.invocation().scope(), run.host().depth()));
    }

    /** Tells the script whether there is an attempt to make. */
    private static Future<HostAnswer> entering(ScriptRun run, Future<Optional<JoinedAccess>> next) {
        return next.transform((attempt, failure) -> {
            if (failure != null) {
                run.host().noteFailure(PlinthException.from(failure));
                return Future.failedFuture(failure);
            }
            attempt.ifPresent(run::enter);
            return HostAnswer.of(BooleanNode.valueOf(attempt.isPresent()));
        });
    }

    private static DataCall dataCall(Scope scope, int depth, JsonNode asked) {
        DataCall.Operation operation =
                DataCall.Operation.valueOf(asked.path("operation").asText());
        Optional<String> id = RecordId.textOf(asked.path("id"));
        boolean takesId = switch (operation) {
            case GET, UPDATE, DELETE -> true;
            case LIST, FIRST, SEARCH, AGGREGATE, CREATE, UPSERT, UPDATE_WHERE, DELETE_WHERE -> false;
            default -> throw new IllegalArgumentException(operation + " is not for scripts");
        };
        if (takesId && id.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "ctx.db needs the record's id, as a string or a number, or an array of its parts.");
        }
        if (!asked.path("values").isObject()) {
            switch (operation) {
                case CREATE, UPDATE, UPSERT, UPDATE_WHERE ->
                    throw ErrorCode.INVALID_REQUEST.because("ctx.db needs the values to write, as an object.");
                case SEARCH ->
                    throw ErrorCode.INVALID_REQUEST.because("ctx.db needs what to search for, as an object.");
                default -> {}
            }
        }
        if (asked.hasNonNull("options") && !asked.path("options").isObject()) {
            throw ErrorCode.INVALID_REQUEST.because("The options of ctx.db must be an object.");
        }
        ObjectNode options = asked.path("options") instanceof ObjectNode given ? given : Json.object();
        if (asked.has("filter")) {
            options.set("filter", asked.get("filter"));
        }
        return new DataCall(
                ScriptCallers.acting(scope, asked.path("asAdmin").asBoolean()),
                depth,
                operation,
                asked.path("table").asText(),
                id.orElse(""),
                asked.path("values") instanceof ObjectNode values ? values : Json.object(),
                options);
    }
}
