package dev.plinth.gateway.realtime;

import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.time.Deadline;
import io.netty.buffer.ByteBufUtil;
import io.vertx.core.http.ServerWebSocket;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Whether one socket can take more to send: its write buffer must not be full, and its client's share of memory must
 * have room. Only the socket's event loop uses it.
 */
final class Backpressure {
    private static final int WRITE_BUFFER_BYTES = 64 * 1024;
    private static final int HEADING_BYTES = 1_024;

    private final ServerWebSocket socket;
    private final SocketQuota quota;
    private final Duration grace;
    private long awaitedBytes;

    /** Null unless the buffer is full. */
    private @Nullable Deadline drainBy;

    /** @param grace how long the buffer may stay full */
    Backpressure(ServerWebSocket socket, SocketQuota quota, Duration grace) {
        this.socket = socket;
        this.quota = quota;
        this.grace = grace;
        socket.setWriteQueueMaxSize(WRITE_BUFFER_BYTES);
    }

    /** One copy of a message is in the heap, and Netty makes another outside it. */
    static long weigh(long bytes) {
        return Math.min(2 * bytes, HeapBudget.CAPACITY / 2);
    }

    void needRoomFor(String events) {
        awaitedBytes = weigh(ByteBufUtil.utf8Bytes(events)) + HEADING_BYTES;
    }

    /** Whether the client's share has room for the events that did not fit. They are not fetched again until it has. */
    boolean hasRoom() {
        if (awaitedBytes > 0 && quota.tryHold(awaitedBytes)) {
            quota.release(awaitedBytes);
            awaitedBytes = 0;
        }
        return awaitedBytes == 0;
    }

    /** Looks at the buffer of a socket that is still open, and starts the grace if it has filled. */
    boolean checkFull() {
        if (drainBy == null && socket.writeQueueFull()) {
            drainBy = Deadline.in(grace);
        }
        return isFull();
    }

    /** Whether a check has found the buffer full, and it has not drained since. */
    boolean isFull() {
        return drainBy != null;
    }

    boolean isOverdue() {
        return drainBy != null && drainBy.hasPassed();
    }

    void drained() {
        drainBy = null;
    }
}
