package dev.plinth.core.bus;

import dev.plinth.core.wire.Frame;
import dev.plinth.core.wire.Link;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A call on its way to another node, through as many tries as are safe, until its one deadline. */
final class RemoteCall {
    private final Endpoint<?, ?> endpoint;
    private final byte[] request;
    private final Promise<Parcel> reply;
    private final long deadline;
    private final List<String> excluded = new ArrayList<>();
    private Parcel lastResort = new Parcel.Declined();

    RemoteCall(Endpoint<?, ?> endpoint, byte[] request, Promise<Parcel> reply) {
        this.endpoint = endpoint;
        this.request = request;
        this.reply = reply;
        this.deadline = Link.clock() + endpoint.timeout().toNanos();
    }

    String address() {
        return endpoint.address();
    }

    boolean isRepeatable() {
        return endpoint.repeatable();
    }

    boolean isOverdue() {
        return Link.clock() >= deadline;
    }

    boolean mayGoTo(Peer peer) {
        String node = endpoint.node();
        return (node == null ? peer.lists(address()) : peer.isLive() && node.equals(peer.id()))
                && !excluded.contains(peer.id());
    }

    Frame frame(long number) {
        long millis = TimeUnit.NANOSECONDS.toMillis(deadline - Link.clock());
        return new Frame(Frame.Kind.CALL, number, Math.max(1, millis), address(), request);
    }

    /** @param outcome what the caller gets if no other node does better */
    void failedAt(Peer peer, Parcel outcome) {
        excluded.add(peer.id());
        lastResort = outcome;
    }

    void complete(Parcel outcome) {
        reply.complete(outcome);
    }

    void giveUp() {
        complete(lastResort);
    }

    void timeOut() {
        complete(Parcel.refusing(Outages.timedOut(address(), endpoint.timeout())));
    }
}
