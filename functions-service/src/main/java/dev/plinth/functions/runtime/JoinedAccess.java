package dev.plinth.functions.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sends a script's database calls into a transaction that the query engine holds open for it. */
public final class JoinedAccess implements HostAccess {
    private final Bus bus;
    private final HookContract.Line transaction;
    private volatile boolean rollbackOnly;
    private volatile @Nullable PlinthException refusedWrite;

    public JoinedAccess(Bus bus, HookContract.Line transaction) {
        this.bus = bus;
        this.transaction = transaction;
    }

    /** The transaction itself knows how deep it is. */
    @Override
    public int depth() {
        return 0;
    }

    @Override
    public JsonNode carryOut(DataCall call) {
        try {
            return bus.call(
                            HookContract.JOINED.instance(transaction.instance()),
                            new HookContract.JoinedCall(transaction.call(), call))
                    .await()
                    .value();
        } catch (PlinthException refusal) {
            if (refusedWrite == null && call.operation().writes() && refusal.status() < 500) {
                refusedWrite = refusal;
            }
            throw refusal;
        }
    }

    /** The first write that was refused. The transaction fails with that, whatever the script catches. */
    public Optional<PlinthException> refusedWrite() {
        return Optional.ofNullable(refusedWrite);
    }

    /** Says that a {@code ctx.db.transaction} which had joined this one has failed after a write. */
    void setRollbackOnly() {
        rollbackOnly = true;
    }

    /** Why the transaction must not commit, although its script has ended well. */
    public Optional<PlinthException> objection() {
        return rollbackOnly
                ? Optional.of(ErrorCode.SCRIPT_FAILED.because(
                        "A transaction inside another failed after it had written, so nothing of either is kept."))
                : Optional.empty();
    }
}
