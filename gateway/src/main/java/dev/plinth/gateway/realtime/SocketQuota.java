package dev.plinth.gateway.realtime;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.function.Consumer;

/**
 * What one socket holds of its client's shares: its place, its subscriptions, and the messages that it has yet to send.
 * The client is an address until the socket signs in.
 */
final class SocketQuota {
    private final SocketLimits limits;
    private final Consumer<PlinthException> evict;
    private String client;
    private FairShare.Claim place;
    private FairShare.Claim subscriptions;
    private FairShare.Claim unsent;
    private long unsentBytes;
    private int ticksBehind;

    /** @param evict drops the connection at once; any thread may call it */
    SocketQuota(SocketLimits limits, String client, FairShare.Claim place, Consumer<PlinthException> evict) {
        this.limits = limits;
        this.evict = evict;
        this.client = client;
        this.place = place;
        this.subscriptions = limits.subscriptionBytes().claim(client);
        this.unsent = HeapBudget.claim(client);
        offerPlace();
    }

    String client() {
        return client;
    }

    /** False if the account has no room for another socket. The socket has no subscriptions yet. */
    boolean moveTo(String account) {
        close();
        client = account;
        subscriptions = limits.subscriptionBytes().claim(account);
        unsent = HeapBudget.claim(account);
        unsent.grow(unsentBytes);
        place = limits.places().claim(account);
        return place.tryGrow(1);
    }

    /** A socket that has not signed in, or is closing, may be dropped to make room for another. */
    void offerPlace() {
        place.stalled(() -> evict.accept(limits.tooManySockets()));
    }

    void takeForSubscription(long bytes) {
        if (!subscriptions.tryGrow(bytes)) {
            throw ErrorCode.OVERLOADED.because(
                    "Subscriptions hold all the memory that they may have (-Xmx). End some, or try again later.");
        }
    }

    void returnFromSubscription(long bytes) {
        subscriptions.shrink(bytes);
    }

    boolean tryHold(long bytes) {
        boolean held = unsent.tryGrow(bytes);
        unsentBytes += held ? bytes : 0;
        return held;
    }

    void release(long bytes) {
        unsent.shrink(bytes);
        unsentBytes -= bytes;
        if (unsentBytes == 0 && ticksBehind > 0) {
            ticksBehind = 0;
            unsent.revocable(null);
        }
    }

    /** A socket that has been behind for a whole tick may be dropped for a client that holds less. */
    void tick() {
        if (unsentBytes > 0 && ++ticksBehind == 2) {
            unsent.revocable(() -> evict.accept(HeapBudget.exhausted()));
        }
    }

    void close() {
        place.close();
        subscriptions.close();
        unsent.close();
    }
}
