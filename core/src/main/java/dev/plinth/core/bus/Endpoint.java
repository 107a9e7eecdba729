package dev.plinth.core.bus;

import java.time.Duration;

/**
 * A bus contract: one request, one reply. Both are immutable records that Jackson can carry between processes.
 *
 * @param timeout how long a caller waits for the reply
 */
public record Endpoint<Q, R>(String address, Class<Q> requestType, Class<R> replyType, Duration timeout) {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(60);

    /** The address is {@code <service>.<operation>}. */
    public static <Q, R> Endpoint<Q, R> of(String address, Class<Q> requestType, Class<R> replyType) {
        return new Endpoint<>(address, requestType, replyType, DEFAULT_TIMEOUT);
    }

    public Endpoint<Q, R> waiting(Duration longest) {
        return new Endpoint<>(address, requestType, replyType, longest);
    }

    /** The same contract, served by one instance only: for a conversation whose state that instance holds. */
    public Endpoint<Q, R> instance(String id) {
        return new Endpoint<>(address + "." + id, requestType, replyType, timeout);
    }

    String service() {
        return address.substring(0, address.indexOf('.'));
    }
}
