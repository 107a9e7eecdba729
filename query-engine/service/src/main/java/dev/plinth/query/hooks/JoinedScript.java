package dev.plinth.query.hooks;

import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's wait for a script, which is a hook or the callback of {@code ctx.db.transaction}. Meanwhile the
 * transaction's own thread carries out the script's database calls.
 */
final class JoinedScript {
    private final Carrier carrier;

    /** A script asks one thing at a time, so this holds at most a call and the end. An empty one is the end. */
    private final BlockingQueue<Optional<Asked>> mailbox = new LinkedBlockingQueue<>();

    private boolean ended;
    private @Nullable PlinthException spoiled;

    /** Carries out a call in the transaction. Blocks. */
    @FunctionalInterface
    interface Carrier {
        DataCall.Result carryOut(DataCall call);
    }

    private record Asked(DataCall call, Promise<DataCall.Result> answer) {}

    JoinedScript(Carrier carrier) {
        this.carrier = carrier;
    }

    static PlinthException givenUp() {
        return ErrorCode.TIMEOUT.because("The transaction that this script was in took too long, and has been undone.");
    }

    /** Any thread may call it. */
    synchronized Future<DataCall.Result> ask(DataCall call) {
        if (ended) {
            return Future.failedFuture(givenUp());
        }
        Promise<DataCall.Result> answer = Promise.promise();
        mailbox.add(Optional.of(new Asked(call, answer)));
        return answer.future();
    }

    /** Blocks until the script has ended. */
    <T> T await(Future<T> outcome) {
        outcome.onComplete(_ -> end());
        try {
            for (Optional<Asked> next = mailbox.take(); next.isPresent(); next = mailbox.take()) {
                answer(next.get());
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
        }
        // A hook that caught a refusal may answer with one of its own. But what it made of a conflict does not count.
        boolean refusedItself = outcome.failed() && PlinthException.hasCode(outcome.cause(), ErrorCode.SCRIPT_REFUSED);
        // Or it passes the refusal on, with any secret in it masked.
        boolean passedOn = spoiled != null
                && spoiled.status() < 500
                && outcome.failed()
                && PlinthException.hasCode(outcome.cause(), spoiled.code());
        if (spoiled != null && ((!refusedItself && !passedOn) || spoiled.code() == ErrorCode.CONTENDED)) {
            throw spoiled;
        }
        return outcome.await();
    }

    private synchronized void end() {
        ended = true;
        mailbox.add(Optional.empty());
    }

    /** A refused write may be half made, so nothing may commit after one, whatever the script catches. */
    private void answer(Asked asked) {
        if (spoiled != null) {
            asked.answer().fail(spoiled);
            return;
        }
        try {
            asked.answer().complete(carrier.carryOut(asked.call()));
        } catch (RuntimeException failure) {
            PlinthException refusal = PlinthException.from(failure);
            if (asked.call().operation().writes() || refusal.status() >= 500) {
                spoiled = refusal;
            }
            asked.answer().fail(refusal);
        }
    }
}
