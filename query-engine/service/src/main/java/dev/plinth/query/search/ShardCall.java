package dev.plinth.query.search;

import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A hedged request to one shard: nodes are tried in turn until one answers. A slow node may be paused or cut off, so
 * the next is asked while it is still awaited. When none is left the call fails, since a search never leaves out a
 * shard.
 */
final class ShardCall<R> {
    private static final Duration HEAD_START = Duration.ofSeconds(1);

    private final Vertx vertx;
    private final Supplier<List<ShardRouter.Attempt>> attempts;
    private final Function<ShardRouter.Attempt, Future<R>> send;
    private final Consumer<String> suspect;
    private final Promise<R> answer = Promise.promise();
    private final Set<ShardRouter.Attempt> made = new HashSet<>();
    private final Set<String> awaited = new HashSet<>();
    private final Set<String> failed = new HashSet<>();
    private PlinthException refusal = VectorNodes.noneIsLive();

    /** @param attempts in the order to make them, among the nodes that are live at the moment */
    ShardCall(
            Vertx vertx,
            Supplier<List<ShardRouter.Attempt>> attempts,
            Function<ShardRouter.Attempt, Future<R>> send,
            Consumer<String> suspect) {
        this.vertx = vertx;
        this.attempts = attempts;
        this.send = send;
        this.suspect = suspect;
    }

    Future<R> start() {
        long timer = vertx.setPeriodic(HEAD_START.toMillis(), _ -> loseHope());
        askNext();
        return answer.future().andThen(_ -> vertx.cancelTimer(timer));
    }

    private synchronized void loseHope() {
        awaited.forEach(suspect);
        askNext();
    }

    private synchronized void askNext() {
        if (answer.future().isComplete()) {
            return;
        }
        List<ShardRouter.Attempt> possible = attempts.get();
        for (ShardRouter.Attempt attempt : possible) {
            if (!awaited.contains(attempt.node()) && !failed.contains(attempt.node()) && made.add(attempt)) {
                awaited.add(attempt.node());
                send.apply(attempt).onComplete(answer::tryComplete, failure -> goOnAfter(attempt.node(), failure));
                return;
            }
        }
        if (possible.stream().noneMatch(attempt -> awaited.contains(attempt.node()))) {
            answer.tryFail(refusal);
        }
    }

    private synchronized void goOnAfter(String node, Throwable failure) {
        PlinthException reason = PlinthException.from(failure);
        awaited.remove(node);
        if (reason.status() != ErrorCode.UNAVAILABLE.status()) {
            answer.tryFail(reason);
            return;
        }
        if (!IndexContract.Standing.isShortfall(reason)) {
            failed.add(node);
            suspect.accept(node);
            // That one makes the search be planned again, which may well succeed.
            refusal = refusal.code() == ErrorCode.SCHEMA_CHANGED ? refusal : reason;
        }
        askNext();
    }
}
