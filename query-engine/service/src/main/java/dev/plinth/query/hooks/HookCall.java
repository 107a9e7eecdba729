package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.request.RequestWrites;
import dev.plinth.query.write.WriteSession;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** A transaction's wait for one before-hook, during which its own thread carries out the hook's database calls. */
final class HookCall {
    private final WriteSession session;
    private final Access access;
    private final FieldCipher cipher;

    /** A script asks one thing at a time, so this holds at most a call and the end. An empty one is the end. */
    private final BlockingQueue<Optional<Asked>> mailbox = new LinkedBlockingQueue<>();

    private @Nullable PlinthException spoiled;

    private record Asked(HookContract.JoinedCall call, Promise<DataCall.Result> answer) {}

    HookCall(WriteSession session, Access access, FieldCipher cipher) {
        this.session = session;
        this.access = access;
        this.cipher = cipher;
    }

    /** Any thread may call it. */
    Future<DataCall.Result> ask(HookContract.JoinedCall call) {
        Promise<DataCall.Result> answer = Promise.promise();
        mailbox.add(Optional.of(new Asked(call, answer)));
        return answer.future();
    }

    /** Blocks until the hook has ended. */
    HookContract.Edits await(Future<HookContract.Edits> outcome) {
        outcome.onComplete(_ -> mailbox.add(Optional.empty()));
        try {
            for (Optional<Asked> next = mailbox.take(); next.isPresent(); next = mailbox.take()) {
                answer(next.get());
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
        }
        // A hook that caught a refusal may answer with one of its own.
        boolean refusedItself = outcome.failed() && PlinthException.hasCode(outcome.cause(), ErrorCode.SCRIPT_REFUSED);
        if (spoiled != null && !refusedItself) {
            throw spoiled;
        }
        return outcome.await();
    }

    /** A refused write may be half made, so nothing may commit after one, whatever the script catches. */
    private void answer(Asked asked) {
        if (spoiled != null) {
            asked.answer().fail(spoiled);
            return;
        }
        try {
            asked.answer().complete(carryOut(asked.call()));
        } catch (RuntimeException failure) {
            PlinthException refusal = PlinthException.from(failure);
            if (asked.call().call().operation().writes() || refusal.status() >= 500) {
                spoiled = refusal;
            }
            asked.answer().fail(refusal);
        }
    }

    private DataCall.Result carryOut(HookContract.JoinedCall joined) {
        DataCall call = joined.call();
        Access acting = new Access(access.catalog(), call.scope().caller(), access.limits(), access.now());
        if (!call.operation().writes()) {
            return DataCalls.read(session.reader(), cipher, acting, call).await();
        }
        return DataCalls.result(
                new RequestWrites(session.inside(joined.from()), cipher, acting, DataCalls.write(call)).run());
    }
}
