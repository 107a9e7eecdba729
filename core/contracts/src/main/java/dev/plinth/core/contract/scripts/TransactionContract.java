package dev.plinth.core.contract.scripts;

import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.time.Duration;

/**
 * How a script's {@code ctx.db.transaction} runs. The query engine holds the transaction, and calls back for each attempt as
 * it calls a before-hook. So it rolls back as soon as that call fails, as it does when the script's node is lost.
 */
public final class TransactionContract {
    /** Answers once the transaction has committed, and fails otherwise. */
    public static final Endpoint<Request, Nothing> RUN = Endpoint.of(
                    "query.script-transaction", Request.class, Nothing.class)
            .waiting(Duration.ofMinutes(10));

    /** Each transaction is a conversation with the node that runs its script. It answers when the script's callback has ended. */
    public static final Endpoint<Attempt, Verdict> ATTEMPT =
            Endpoint.of("functions.transaction-attempt", Attempt.class, Verdict.class);

    private TransactionContract() {}

    /**
     * @param node where the script runs
     * @param id the instance of {@link #ATTEMPT} that it serves there
     * @param depth as in {@link DataCall}
     * @param longestMs how long one attempt may stay open
     */
    public record Request(Scope scope, String node, String id, int depth, long longestMs) {
        public Endpoint<Attempt, Verdict> attempts() {
            return ATTEMPT.instance(id).on(node).waiting(Duration.ofMillis(longestMs));
        }
    }

    /** @param transaction where the attempt's database calls go, by {@link HookContract#JOINED} */
    public record Attempt(HookContract.Line transaction) {}

    public record Verdict(boolean commit) {}
}
