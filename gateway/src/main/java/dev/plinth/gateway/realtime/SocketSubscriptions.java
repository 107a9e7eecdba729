package dev.plinth.gateway.realtime;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Caller;
import dev.plinth.core.error.ErrorCode;
import java.util.LinkedHashMap;
import java.util.Map;

/** The subscriptions of one socket, and the memory that each takes from its client's quota. */
final class SocketSubscriptions {
    /** A subscription's records here and in the realtime service, beside its filter, which both keep. */
    private static final int SUBSCRIPTION_BYTES = 1_536;

    private final int most;
    private final SocketQuota quota;
    private final Map<Subscription, Long> bytesOf = new LinkedHashMap<>(2);

    /** Taken for a subscription that is prepared and not yet started. */
    private long reserved;

    SocketSubscriptions(int most, SocketQuota quota) {
        this.most = most;
        this.quota = quota;
    }

    /**
     * Takes the memory for one more, or throws a refusal.
     *
     * @param messageBytes the parsed size of the message that asks for it, which holds its filter
     */
    void reserve(long messageBytes) {
        if (bytesOf.size() >= most) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A socket may have " + most + " subscriptions (REALTIME_MAX_SUBSCRIPTIONS).");
        }
        long bytes = SUBSCRIPTION_BYTES + 2 * messageBytes;
        quota.takeForSubscription(bytes);
        reserved += bytes;
    }

    /** It keeps what was reserved until it is removed. */
    void add(Subscription subscription) {
        bytesOf.put(subscription, reserved);
        reserved = 0;
    }

    /** Gives back what was reserved for a subscription that did not start. */
    void cancelReservation() {
        quota.returnFromSubscription(reserved);
        reserved = 0;
    }

    void remove(Subscription subscription) {
        quota.returnFromSubscription(requireNonNullElse(bytesOf.remove(subscription), 0L));
    }

    void suspendAll() {
        bytesOf.keySet().forEach(Subscription::suspend);
    }

    void resumeAll(Caller.Account caller) {
        bytesOf.keySet().forEach(subscription -> subscription.resume(caller));
    }
}
