package dev.plinth.core.bus;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.eventbus.Message;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Receives another node's reply, in chunks if it is large. Once a reply has begun, its call has been carried out. So a
 * failure here must never be reported as one that means "nothing was written".
 */
final class IncomingReply {
    private final Context context;
    private final Endpoint<?, ?> endpoint;
    private final @Nullable Trace trace;
    private final Deadline deadline;
    private final Promise<Object> arrived;
    private volatile @Nullable MessageMemory memory;

    /** @param arrived is completed with the reply's last byte, and may be failed from outside before that */
    IncomingReply(
            Context context,
            Endpoint<?, ?> endpoint,
            @Nullable Trace trace,
            Deadline deadline,
            Promise<Object> arrived) {
        this.context = context;
        this.endpoint = endpoint;
        this.trace = trace;
        this.deadline = deadline;
        this.arrived = arrived;
    }

    /** The reply as a {@link Payload}. */
    Future<Object> body() {
        return arrived.future().compose(this::decodeIfLarge);
    }

    void take(Message<Object> first) {
        if (!ChunkedTransfer.beginsWith(first)) {
            arrived.tryComplete(first.body());
            ChunkedTransfer.acknowledge(first);
            return;
        }
        MessageMemory claimed = new MessageMemory(context, trace);
        memory = claimed;
        arrived.future().onFailure(_ -> claimed.close());
        if (!endpoint.repeatable()) {
            claimed.urgent();
        }
        try {
            int size = ChunkedTransfer.size(first);
            claimed.admit(size);
            receive(first, new byte[size]);
        } catch (PlinthException noRoom) {
            IncomingCalls.send(first, Failures.refusing(noRoom));
            arrived.tryFail(explain(noRoom));
        }
    }

    long millisLeft() {
        return Math.max(1, deadline.remaining().toMillis());
    }

    private void receive(Message<Object> first, byte[] json) {
        ChunkedTransfer transfer = new ChunkedTransfer(json, this::millisLeft);
        arrived.future().onFailure(_ -> transfer.abort());
        transfer.receive(first)
                .onComplete(
                        last -> {
                            arrived.tryComplete(new Payload.Encoded(json));
                            ChunkedTransfer.acknowledge(last);
                        },
                        _ -> arrived.tryFail(
                                deadline.hasPassed()
                                        ? Outages.timedOut(endpoint.address(), endpoint.timeout())
                                        : Outages.lost(endpoint)));
    }

    private Future<Object> decodeIfLarge(Object body) {
        MessageMemory claimed = memory;
        if (claimed == null || !(body instanceof Payload.Encoded(byte[] json))) {
            return Future.succeededFuture(body);
        }
        return claimed.decode(json, endpoint.replyType())
                .andThen(_ -> claimed.close())
                .<Object>map(reply -> new Payload.Value(reply, null))
                .recover(failure -> Future.failedFuture(explain(failure)));
    }

    private Throwable explain(Throwable failure) {
        if (failure instanceof UncheckedIOException unreadable) {
            return Failures.unreadableReply(endpoint, unreadable);
        }
        return endpoint.repeatable() ? failure : Outages.noRoomForAnswer(endpoint.address());
    }
}
