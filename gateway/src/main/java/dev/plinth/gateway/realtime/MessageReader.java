package dev.plinth.gateway.realtime;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.memory.HeapSize;
import io.vertx.core.Future;
import io.vertx.core.http.ServerWebSocket;
import java.util.function.Function;

/**
 * Hands a socket's messages to its protocol one at a time. The socket is paused while one is handled, and the message
 * counts against its client's share of the heap.
 */
final class MessageReader {
    private final ServerWebSocket socket;
    private final SocketQuota quota;
    private boolean busy;
    private long messageBytes;

    MessageReader(ServerWebSocket socket, SocketQuota quota) {
        this.socket = socket;
        this.quota = quota;
    }

    /**
     * @param handled runs when the handler has finished, and may {@linkplain #resumeIfIdle resume}
     * @return false, with nothing handled, if the client has no room for the message
     */
    boolean handle(String message, Function<String, Future<?>> handler, Runnable handled) {
        messageBytes = HeapSize.ofParsed(message);
        FairShare.Claim parsed = HeapBudget.claim(quota.client());
        if (!parsed.tryGrow(messageBytes)) {
            return false;
        }
        busy = true;
        socket.pause();
        handler.apply(message).onComplete(_ -> {
            parsed.close();
            busy = false;
            handled.run();
        });
        return true;
    }

    void resumeIfIdle() {
        if (!busy) {
            socket.resume();
        }
    }

    boolean isBusy() {
        return busy;
    }

    /** The parsed size of the latest message. */
    long messageBytes() {
        return messageBytes;
    }
}
