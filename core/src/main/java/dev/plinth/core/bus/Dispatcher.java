package dev.plinth.core.bus;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the node for each outgoing call, and decides what follows a failure. A call is made again only when it is
 * repeatable, or is known never to have begun; that is why no write is applied twice.
 */
final class Dispatcher {
    private final Collection<Peer> peers;
    private long lastNumber;

    /** @param peers a view that follows the network's own */
    Dispatcher(Collection<Peer> peers) {
        this.peers = peers;
    }

    void dispatch(RemoteCall call) {
        Peer peer = choose(call);
        if (call.isOverdue()) {
            call.timeOut();
        } else if (peer == null) {
            call.giveUp();
        } else if (peer.isFull()) {
            retry(peer, call, Parcel.refusing(Outages.overloaded(call.address())));
        } else {
            peer.ask(++lastNumber, call);
        }
    }

    void replied(Peer peer, long number, Parcel reply) {
        RemoteCall call = peer.take(number);
        if (call == null) {
            return;
        }
        if (reply instanceof Parcel.Declined || (call.isRepeatable() && isTroubleOfOneNode(reply))) {
            retry(peer, call, reply);
        } else {
            call.complete(reply);
        }
    }

    /** The same node may be asked again. */
    void arrivedLate(Peer peer, long number) {
        RemoteCall call = peer.take(number);
        if (call != null) {
            dispatch(call);
        }
    }

    /** These calls may have been carried out, but their replies will not come. */
    void lost(Peer peer, List<RemoteCall> calls) {
        for (RemoteCall call : calls) {
            if (call.isRepeatable()) {
                retry(peer, call, new Parcel.Declined());
            } else {
                call.complete(Parcel.refusing(Outages.lost(call.address())));
            }
        }
    }

    /** Ends calls that are past their deadline, and moves reads from a silent node to one that answers. */
    void review(Peer peer) {
        peer.takeAll((_, call) -> call.isOverdue()).forEach(RemoteCall::timeOut);
        if (!peer.isResponsive()) {
            lost(
                    peer,
                    peer.takeAll((_, call) -> call.isRepeatable()
                            && peers.stream().anyMatch(other -> other.isResponsive() && call.mayGoTo(other))));
        }
    }

    private void retry(Peer failed, RemoteCall call, Parcel outcome) {
        call.failedAt(failed, outcome);
        dispatch(call);
    }

    /** Among equals, each has the same chance. */
    private @Nullable Peer choose(RemoteCall call) {
        Peer best = null;
        int equals = 0;
        for (Peer peer : peers) {
            if (!call.mayGoTo(peer)) {
                continue;
            }
            if (best == null || peer.rank() < best.rank()) {
                best = peer;
                equals = 1;
            } else if (peer.rank() == best.rank() && ThreadLocalRandom.current().nextInt(++equals) == 0) {
                best = peer;
            }
        }
        return best;
    }

    private static boolean isTroubleOfOneNode(Parcel reply) {
        return reply instanceof Parcel.Refusal(PlinthException reason)
                && (reason.code() == ErrorCode.UNAVAILABLE || reason.code() == ErrorCode.OVERLOADED);
    }
}
