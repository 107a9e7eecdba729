package dev.plinth.gateway.realtime;

import dev.plinth.core.access.Caller;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.realtime.RealtimeContract.Delivery;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/**
 * A subscription as its gateway holds it: a position, and for now a channel that serves it from there. Whenever it
 * has none and its socket is fit to take events, it opens another.
 */
public final class Subscription {
    private final SocketRegistry socketRegistry;
    private final ClientSocket socket;
    private final RealtimeContract.Prepared prepared;
    private final int window;
    private final Listener listener;
    private long position;
    private @Nullable String channel;
    private @Nullable String node;

    /** The protocol's side of a subscription. */
    public interface Listener {
        /** @param json an array of events */
        void events(String json);

        void ended(PlinthException reason);

        /** No more events will come, and those that it still holds are not wanted. */
        default void cancelled() {}

        /** A listener that is behind with its events gets no more until it has caught up. */
        default boolean isBusy() {
            return false;
        }
    }

    Subscription(
            SocketRegistry socketRegistry,
            ClientSocket socket,
            RealtimeContract.Prepared prepared,
            int window,
            Listener listener) {
        this.socketRegistry = socketRegistry;
        this.socket = socket;
        this.prepared = prepared;
        this.window = window;
        this.listener = listener;
        this.position = prepared.position();
    }

    public void cancel() {
        suspend();
        socket.forget(this);
        listener.cancelled();
    }

    /** An answer that finds no channel is dropped, and its event is delivered again. */
    public Future<?> settle(String ackId, boolean done) {
        return channel == null || node == null
                ? Future.succeededFuture()
                : socketRegistry
                        .bus()
                        .call(
                                RealtimeContract.SETTLE.instance(node),
                                new RealtimeContract.Settle(channel, ackId, done));
    }

    /** The id of the event up to which all have been sent or left out. */
    String position() {
        return ChangeEvent.id(prepared.tableId(), position);
    }

    @Nullable
    String node() {
        return node;
    }

    void resume(Caller.Account caller) {
        if (channel != null || listener.isBusy()) {
            return;
        }
        String opened = socketRegistry.register(this);
        channel = opened;
        RealtimeContract.Open request = new RealtimeContract.Open(
                opened, socketRegistry.id(), caller, prepared, position, window, socket.bigNumbersAsText());
        socketRegistry.bus().call(RealtimeContract.OPEN, request).onComplete(answer -> {
            if (!opened.equals(channel)) {
                socketRegistry.close(answer.succeeded() ? answer.result().id() : null, opened);
            } else if (answer.succeeded()) {
                node = answer.result().id();
            } else {
                suspend();
            }
        });
    }

    void suspend() {
        if (channel != null) {
            socketRegistry.close(node, channel);
            channel = null;
            node = null;
        }
    }

    /** Says whether the channel stays open. */
    boolean accept(String from, Delivery delivery) {
        node = from;
        switch (delivery) {
            case Delivery.Events events when listener.isBusy() || !socket.takes(events.json()) -> suspend();
            case Delivery.Events events -> {
                reached(events.position());
                listener.events(events.json());
            }
            case Delivery.End end -> {
                cancel();
                listener.ended(end.code().because(end.message()));
            }
        }
        return channel != null;
    }

    void reached(long served) {
        position = Math.max(position, served);
    }
}
