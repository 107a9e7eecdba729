package dev.plinth.realtime.channel;

import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.time.Deadline;
import java.time.Duration;

/** One subscription while this node serves it. One thread at a time delivers to it; any may close it. */
public final class Channel {
    private static final Duration TERM = RealtimeContract.RENEWAL_INTERVAL.multipliedBy(4);

    private final RealtimeContract.Open request;
    private volatile long position;
    private volatile boolean open = true;
    private volatile Deadline expiry = Deadline.in(TERM);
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

    public String account() {
        return request.caller().id();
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
        expiry = Deadline.in(TERM);
    }

    /** Whether its gateway has stopped renewing it. */
    public boolean isAbandoned() {
        return expiry.hasPassed();
    }
}
