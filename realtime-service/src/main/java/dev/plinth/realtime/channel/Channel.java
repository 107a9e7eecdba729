package dev.plinth.realtime.channel;

import dev.plinth.core.contract.realtime.RealtimeContract;
import java.time.Instant;

/** One subscription while this node serves it. One thread at a time delivers to it; any may close it. */
public final class Channel {
    private final RealtimeContract.Open request;
    private volatile long position;
    private volatile boolean open = true;
    private volatile Instant renewedAt = Instant.now();
    private volatile Runnable onClose = () -> {};

    public Channel(RealtimeContract.Open request) {
        this.request = request;
        this.position = request.position();
    }

    public RealtimeContract.Open request() {
        return request;
    }

    public String id() {
        return request.channel();
    }

    public long tableId() {
        return request.subscription().tableId();
    }

    /** Its gateway has taken every event up to here that concerns it. */
    public long position() {
        return position;
    }

    public void advanceTo(long reached) {
        if (open && reached > position) {
            position = reached;
        }
    }

    public boolean isOpen() {
        return open;
    }

    public void close() {
        open = false;
        onClose.run();
    }

    public void whenClosed(Runnable listener) {
        onClose = listener;
    }

    public void renew() {
        renewedAt = Instant.now();
    }

    /** Whether its gateway has stopped vouching for it. */
    public boolean isAbandoned() {
        return renewedAt.plus(RealtimeContract.RENEWAL_INTERVAL.multipliedBy(4)).isBefore(Instant.now());
    }
}
