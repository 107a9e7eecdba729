package dev.plinth.core.contract;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A bus contract: one request, one reply. Both are immutable records that Jackson can carry between processes.
 *
 * @param timeout how long a caller waits for the reply
 * @param repeatable whether a call that got no answer may be made again on another node
 * @param node the id of the one node to call, or null for any that serves the address
 * @param cancellable whether the work is told when the client of the request has gone
 */
public record Endpoint<Q, R>(
        String address,
        Class<Q> requestType,
        Class<R> replyType,
        Duration timeout,
        boolean repeatable,
        @Nullable String node,
        boolean cancellable) {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(60);

    public Endpoint(
            String address,
            Class<Q> requestType,
            Class<R> replyType,
            Duration timeout,
            boolean repeatable,
            @Nullable String node) {
        this(address, requestType, replyType, timeout, repeatable, node, false);
    }

    /** The address is {@code <service>.<operation>}. */
    public static <Q, R> Endpoint<Q, R> of(String address, Class<Q> requestType, Class<R> replyType) {
        return new Endpoint<>(address, requestType, replyType, DEFAULT_TIMEOUT, false, null);
    }

    /** As {@link #of}, for a call that changes nothing, or nothing more the second time. */
    public static <Q, R> Endpoint<Q, R> read(String address, Class<Q> requestType, Class<R> replyType) {
        return of(address, requestType, replyType).asRead();
    }

    public Endpoint<Q, R> asRead() {
        return new Endpoint<>(address, requestType, replyType, timeout, true, node, cancellable);
    }

    /** For a call whose work serves its caller alone. Any other call is finished whether or not its client waits. */
    public Endpoint<Q, R> asCancellable() {
        return new Endpoint<>(address, requestType, replyType, timeout, repeatable, node, true);
    }

    /** The same contract, called on the node with this id and on no other. */
    public Endpoint<Q, R> on(String nodeId) {
        return new Endpoint<>(address, requestType, replyType, timeout, repeatable, nodeId, cancellable);
    }

    public Endpoint<Q, R> waiting(Duration longest) {
        return new Endpoint<>(address, requestType, replyType, longest, repeatable, node, cancellable);
    }

    /** The same contract, served by one instance only: for a conversation whose state that instance holds. */
    public Endpoint<Q, R> instance(String id) {
        return new Endpoint<>(address + "/" + id, requestType, replyType, timeout, repeatable, node, cancellable);
    }

    /** An instance on one node is a passing conversation, such as a download. The cluster's registry is not told of it. */
    public boolean isConversation() {
        return node != null && address.contains("/");
    }

    /** As {@code query} for {@code query.list}. */
    public static String serviceOf(String address) {
        return address.substring(0, address.indexOf('.'));
    }

    /** The address without its instance. */
    public String operation() {
        return address.contains("/") ? address.substring(0, address.indexOf('/')) : address;
    }
}
