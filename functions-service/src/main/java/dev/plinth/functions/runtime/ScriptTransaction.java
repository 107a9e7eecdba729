package dev.plinth.functions.runtime;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.scripts.TransactionContract;
import dev.plinth.core.contract.scripts.TransactionContract.Verdict;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The script's end of one {@code ctx.db.transaction}. The query engine calls for each attempt, and is answered when the
 * script's callback has ended. Any thread may use it.
 */
final class ScriptTransaction {
    private static final Duration LONGEST_ATTEMPT = Duration.ofSeconds(30);
    private static final Verdict ROLL_BACK = new Verdict(false);

    private final Bus bus;
    private final Promise<Nothing> outcome = Promise.promise();

    /** An attempt waits here until the script has ended the one before, so that no call goes into the wrong one. */
    private Promise<OpenAttempt> next = Promise.promise();

    private @Nullable OpenAttempt current;
    private boolean abandoned;

    private record OpenAttempt(JoinedAccess access, Promise<Verdict> verdict) {}

    ScriptTransaction(Bus bus) {
        this.bus = bus;
    }

    /** Gives the first attempt, once the query engine has opened it. */
    Future<Optional<JoinedAccess>> begin(Scope scope, int depth) {
        TransactionContract.Request request = new TransactionContract.Request(
                scope, bus.nodes().self().id(), UUID.randomUUID().toString(), depth, LONGEST_ATTEMPT.toMillis());
        bus.serve(request.attempts(), this::open)
                .compose(served -> bus.call(TransactionContract.RUN, request).andThen(_ -> served.cancel()))
                .onComplete(outcome);
        return nextAttempt();
    }

    /** Gives another attempt if this one has lost a conflict, and none if it has committed. Else it fails. */
    synchronized Future<Optional<JoinedAccess>> end(boolean commit) {
        OpenAttempt ended = requireNonNull(current);
        Optional<PlinthException> objection = commit ? ended.access().objection() : Optional.empty();
        ended.verdict().tryComplete(new Verdict(commit && objection.isEmpty()));
        return nextAttempt()
                .recover(failure -> Future.failedFuture(
                        objection.isPresent() && PlinthException.hasCode(failure, ErrorCode.CANCELLED)
                                ? objection.get()
                                : failure));
    }

    /** Rolls back whatever is open or yet to open, since the script has ended. */
    synchronized void abandon() {
        abandoned = true;
        if (current != null) {
            current.verdict().tryComplete(ROLL_BACK);
        }
        next.future().onSuccess(waiting -> waiting.verdict().tryComplete(ROLL_BACK));
    }

    private synchronized Future<Verdict> open(TransactionContract.Attempt attempt) {
        OpenAttempt opened = new OpenAttempt(new JoinedAccess(bus, attempt.transaction()), Promise.promise());
        return !abandoned && next.tryComplete(opened) ? opened.verdict().future() : Future.succeededFuture(ROLL_BACK);
    }

    private synchronized Future<Optional<JoinedAccess>> nextAttempt() {
        Promise<Optional<JoinedAccess>> first = Promise.promise();
        outcome.future().onComplete(_ -> first.tryComplete(Optional.empty()), first::tryFail);
        next.future().onSuccess(opened -> first.tryComplete(Optional.of(take(opened))));
        return first.future();
    }

    private synchronized JoinedAccess take(OpenAttempt opened) {
        current = opened;
        next = Promise.promise();
        return opened.access();
    }
}
