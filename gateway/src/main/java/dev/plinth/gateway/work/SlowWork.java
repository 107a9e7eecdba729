package dev.plinth.gateway.work;

import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.Callable;

/** Runs work off the event loop, and refuses more once too much is waiting. Belongs to one verticle. */
public final class SlowWork {
    private static final int MOST_UNDER_WAY = 512;

    private final Vertx vertx;
    private int underWay;

    public SlowWork(Vertx vertx) {
        this.vertx = vertx;
    }

    public <T> Future<T> run(Callable<T> work) {
        if (underWay == MOST_UNDER_WAY) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("Too many requests are being prepared. Try again shortly."));
        }
        underWay++;
        return vertx.executeBlocking(work, false).andThen(_ -> underWay--);
    }
}
