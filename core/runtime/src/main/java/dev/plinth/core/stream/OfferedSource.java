package dev.plinth.core.stream;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.stream.StreamContract.Piece;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;

/** A source while it is on offer: it closes itself, and leaves the bus, as soon as nobody will read more of it. */
final class OfferedSource<T extends Piece> implements Source<T> {
    private final Vertx vertx;
    private final Source<T> source;
    private final Duration patience;
    private final Promise<Void> closed = Promise.promise();
    private long idleTimer;

    OfferedSource(Vertx vertx, Source<T> source, Duration patience) {
        this.vertx = vertx;
        this.source = source;
        this.patience = patience;
        awaitReader();
    }

    void cancelOnClose(Bus.Registration registration) {
        closed.future().onSuccess(_ -> registration.cancel());
    }

    @Override
    public Future<T> next() {
        vertx.cancelTimer(idleTimer);
        return Future.succeededFuture().compose(_ -> source.next()).andThen(piece -> {
            if (piece.failed() || piece.result().last()) {
                close();
            } else {
                awaitReader();
            }
        });
    }

    @Override
    public void close() {
        vertx.cancelTimer(idleTimer);
        if (closed.tryComplete()) {
            source.close();
        }
    }

    private void awaitReader() {
        idleTimer = vertx.setTimer(Math.max(1, patience.toMillis()), _ -> close());
    }
}
