package dev.plinth.gateway.http;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;

/** Tells the work of a request that its client has gone. */
public final class Disconnects {
    private Disconnects() {}

    /**
     * What follows on the request's context is cancelled if its connection or stream closes before the answer ends, or
     * if the server gives up on it, as after a timeout.
     */
    public static void cancelWork(RoutingContext context) {
        Trace trace = Trace.current();
        if (trace == null || trace.cancellation() != null) {
            return;
        }
        Cancellation cancellation = new Cancellation();
        context.addEndHandler(ended -> {
            if (ended.failed() || context.response().getStatusCode() >= ErrorCode.INTERNAL.status()) {
                cancellation.cancel();
            }
        });
        if (context.response().closed()) {
            cancellation.cancel();
        }
        trace.cancelledBy(cancellation).enter();
    }

    /** As the metrics count it. */
    static int status(HttpServerResponse response) {
        return response.closed() && !response.headWritten() ? ErrorCode.CANCELLED.status() : response.getStatusCode();
    }
}
