package dev.plinth.core.bus;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries large JSON between two nodes as a chain of replies. The event bus has no flow control, so the first chunk
 * names the whole size, and the receiver asks for each further one, or refuses. Other calls pass between the chunks.
 */
final class ChunkedTransfer {
    /** JSON up to this size is one plain message. */
    static final int FIRST_CHUNK = 64 * 1024;

    /** The first chunk of a call to a busy node, whose queues hold first chunks before anything counts them. */
    static final int SHORT_FIRST_CHUNK = 2 * 1024;

    private static final int LATER_CHUNK = 512 * 1024;
    private static final String NEXT = "next";

    private final LongSupplier stepMillis;
    private final Promise<Message<Object>> last = Promise.promise();
    private volatile byte @Nullable [] json;
    private int position;

    /**
     * @param json what is to be sent, or the room for what is to be received
     * @param stepMillis how long the other end may take over its next step
     */
    ChunkedTransfer(byte[] json, LongSupplier stepMillis) {
        this.json = json;
        this.stepMillis = stepMillis;
    }

    static boolean beginsWith(Message<?> message) {
        return message.body() instanceof Payload.Encoded && message.headers().contains(Headers.SIZE);
    }

    /** Of all the JSON that this first chunk begins. */
    static int size(Message<?> first) {
        return Integer.parseInt(first.headers().get(Headers.SIZE));
    }

    /** The most bytes that the first and the last chunk have together, for JSON of that size. */
    static int firstAndLastChunk(int size) {
        return Math.min(size, FIRST_CHUNK + LATER_CHUNK);
    }

    /** Tells the sender of a reply that it has all been taken, if the sender waits for that. */
    static void acknowledge(Message<?> last) {
        if (last.replyAddress() != null) {
            IncomingCalls.send(last, NEXT);
        }
    }

    /**
     * @param open sends the first chunk, as a request or as a reply
     * @return the answer to the last chunk
     */
    Future<Message<Object>> send(
            int firstChunk,
            DeliveryOptions options,
            BiFunction<Object, DeliveryOptions, Future<Message<Object>>> open) {
        byte[] all = json;
        if (all != null) {
            if (all.length > firstChunk) {
                options.addHeader(Headers.SIZE, Integer.toString(all.length));
            }
            sendChunk(all, firstChunk, options, open);
        }
        return last.future();
    }

    /** Gives the last chunk, to which its sender awaits an answer. */
    Future<Message<Object>> receive(Message<Object> chunk) {
        byte[] all = json;
        if (all != null
                && chunk.body() instanceof Payload.Encoded(byte[] part)
                && part.length <= all.length - position) {
            System.arraycopy(part, 0, all, position, part.length);
            position += part.length;
            if (position == all.length) {
                json = null;
                last.tryComplete(chunk);
            } else {
                chunk.replyAndRequest(NEXT, stepOptions()).onComplete(this::receive, last::tryFail);
            }
        } else {
            breakOff(chunk);
        }
        return last.future();
    }

    /** Lets go of the JSON. Vert.x keeps the listeners of a lost step until its timeout. */
    void abort() {
        json = null;
        if (!last.future().isComplete()) {
            last.tryFail(brokenOff());
        }
    }

    private void sendChunk(
            byte[] all,
            int longest,
            DeliveryOptions options,
            BiFunction<Object, DeliveryOptions, Future<Message<Object>>> request) {
        int start = position;
        position += Math.min(longest, all.length - start);
        byte[] chunk = position - start == all.length ? all : Arrays.copyOfRange(all, start, position);
        boolean isLast = position == all.length;
        if (isLast) {
            json = null;
        }
        request.apply(new Payload.Encoded(chunk), options.setSendTimeout(stepMillis.getAsLong()))
                .onComplete(isLast ? last::tryComplete : this::sendNext, last::tryFail);
    }

    private void sendNext(Message<Object> asking) {
        byte[] all = json;
        if (all == null) {
            breakOff(asking);
        } else {
            sendChunk(all, LATER_CHUNK, Headers.options(), asking::replyAndRequest);
        }
    }

    private void breakOff(Message<Object> awaitingAnswer) {
        IncomingCalls.send(awaitingAnswer, brokenOff());
        abort();
    }

    private static Throwable brokenOff() {
        return Failures.declining("The transfer was broken off.");
    }

    private DeliveryOptions stepOptions() {
        return Headers.options().setSendTimeout(stepMillis.getAsLong());
    }
}
