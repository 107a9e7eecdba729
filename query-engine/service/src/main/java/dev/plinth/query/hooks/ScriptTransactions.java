package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.scripts.TransactionContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.query.write.HookNesting;
import dev.plinth.query.write.Transactions;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import io.vertx.core.Future;
import java.time.Duration;

/** Holds the transactions of {@code ctx.db.transaction}. Together they take at most half of the connection pool. */
final class ScriptTransactions {
    private static final int MOST_UNDER_WAY = 1_024;

    /** Past an attempt's own limit, after which the database ends it even if this node has frozen. */
    private static final Duration SILENCE_MARGIN = Duration.ofSeconds(5);

    private final Bus bus;
    private final Transactions transactions;
    private final JoinedCalls joined;
    private final Procedures procedures;
    private final FairQueue places;
    private final Duration longestWait;

    ScriptTransactions(Bus bus, Transactions transactions, JoinedCalls joined, StoreSettings pool) {
        this.bus = bus;
        this.transactions = transactions;
        this.joined = joined;
        this.procedures = new Procedures(bus.vertx(), "transactions of scripts", MOST_UNDER_WAY);
        int reserve = pool.poolSize() / 8;
        this.places = new FairQueue(Math.max(1, pool.poolSize() / 2 - reserve), reserve);
        this.longestWait = pool.poolWait();
    }

    Future<Nothing> run(Access access, TransactionContract.Request request) {
        return procedures.run(() -> {
            try (FairQueue.Place place = places.await(Trace.currentClient(), longestWait)) {
                if (place == null) {
                    throw ErrorCode.OVERLOADED.because(
                            "Too many transactions of scripts are open (half of DATABASE_POOL_SIZE). Try again shortly.");
                }
                return transactions.run(
                        HookNesting.ofScript(request.depth()),
                        TableUse.ANY_WRITE,
                        true,
                        session -> attempt(session, access, request));
            }
        });
    }

    private Nothing attempt(WriteSession session, Access access, TransactionContract.Request request) {
        Duration longest = Duration.ofMillis(request.longestMs());
        session.limitSilence(longest.plus(SILENCE_MARGIN));
        TransactionContract.Verdict verdict = joined.serve(
                call -> joined.carryOut(session, () -> session, access, call),
                line -> bus.call(request.attempts(), new TransactionContract.Attempt(line))
                        .recover(failure -> Future.failedFuture(
                                PlinthException.hasCode(failure, ErrorCode.TIMEOUT) ? openTooLong(longest) : failure)));
        if (!verdict.commit()) {
            throw ErrorCode.CANCELLED.because("The script gave up its transaction.");
        }
        return Nothing.NOTHING;
    }

    private static PlinthException openTooLong(Duration longest) {
        return ErrorCode.TIMEOUT.because(
                "The transaction was open for longer than " + longest.toMillis() + " ms, and has been undone.");
    }
}
