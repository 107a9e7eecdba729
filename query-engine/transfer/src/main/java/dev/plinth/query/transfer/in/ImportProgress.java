package dev.plinth.query.transfer.in;

import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.contract.transfer.ImportStatus.Phase;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.stream.Source;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an import reports and its follower reads. Once nobody follows, the next report stops the import. */
public final class ImportProgress implements Source<ImportStatus> {
    private static final Duration INTERVAL = Duration.ofMillis(500);

    private final Vertx vertx;
    private volatile ImportStatus status = new ImportStatus(Phase.RECEIVING, 0, 0, List.of());
    private volatile boolean abandoned;
    private @Nullable Future<ImportStatus> ended;
    private Promise<ImportStatus> awaited = Promise.promise();

    public ImportProgress(Vertx vertx) {
        this.vertx = vertx;
    }

    /** @param outcome completes on the context that reads this */
    public void endWith(Future<ImportStatus> outcome) {
        outcome.onComplete(_ -> {
            ended = outcome;
            outcome.onComplete(awaited::tryComplete, awaited::tryFail);
        });
    }

    public void received(long bytes) {
        report(Phase.RECEIVING, bytes, 0);
    }

    void report(Phase phase, long done, long total) {
        if (abandoned) {
            throw ErrorCode.UNAVAILABLE.because("The import was undone because its client left.");
        }
        status = new ImportStatus(phase, done, total, List.of());
    }

    /** Answers when the import ends, or after a short while with how far it has come. */
    @Override
    public Future<ImportStatus> next() {
        if (ended != null) {
            return ended;
        }
        Promise<ImportStatus> answer = Promise.promise();
        awaited = answer;
        long timer = vertx.setTimer(INTERVAL.toMillis(), _ -> answer.tryComplete(status));
        return answer.future().andThen(_ -> vertx.cancelTimer(timer));
    }

    @Override
    public void close() {
        abandoned = true;
    }
}
