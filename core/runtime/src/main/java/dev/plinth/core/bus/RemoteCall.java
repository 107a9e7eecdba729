package dev.plinth.core.bus;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.JsonSize;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.internal.ContextInternal;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A call to another node, through as many attempts as are safe, until its one deadline. It is made again only when it
 * is a read, or is known never to have begun; that is why no write is applied twice. It runs on its caller's context.
 */
final class RemoteCall {
    /** How long a call waits for the registry to name a better node than one that is stopping. */
    private static final Duration SEARCH_FOR_SUCCESSOR = Duration.ofMillis(250);

    private final Cluster cluster;
    private final ContextInternal context;
    private final Endpoint<?, ?> endpoint;
    private final byte[] request;
    private final @Nullable Trace trace;
    private final Deadline deadline;
    private final List<String> tried = new CopyOnWriteArrayList<>();
    private Throwable lastFailure;
    private boolean lookedUp;

    private RemoteCall(
            Cluster cluster, ContextInternal context, Endpoint<?, ?> endpoint, byte[] request, @Nullable Trace trace) {
        this.cluster = cluster;
        this.context = context;
        this.endpoint = endpoint;
        this.request = request;
        this.trace = trace;
        this.deadline = Deadline.in(endpoint.timeout());
        this.lastFailure = Outages.unavailable(endpoint.address());
    }

    /** @param startBy when the other node will refuse to begin it, at the latest */
    record Attempt(RemoteCall call, String id, int firstChunk, Deadline startBy, Promise<Object> reply) {
        /** What it puts in the connection without being asked. */
        int bytes() {
            return Math.min(call.request.length, firstChunk);
        }

        /** A reply that is already on its way to the caller's context still counts. */
        void abandon() {
            call.context.runOnContext(_ -> reply.tryFail(Outages.lost(call.endpoint)));
        }

        /** Whether it is a read that a node which still answers could take over. */
        boolean canMove() {
            return call.endpoint.repeatable() && call.candidates().anyMatch(Peer::isResponsive);
        }
    }

    /** Gives the reply as a {@link Payload}. */
    static Future<Object> make(
            Cluster cluster, ContextInternal context, Endpoint<?, ?> endpoint, Object body, @Nullable Trace trace) {
        byte[] small = JsonSize.bytesWithin(ChunkedTransfer.FIRST_CHUNK, body);
        if (small != null) {
            return new RemoteCall(cluster, context, endpoint, small, trace).run();
        }
        MessageMemory memory = new MessageMemory(context, trace);
        Promise<byte[]> encoded = context.promise();
        memory.encodeRequest(body).onComplete(encoded);
        return encoded.future()
                .compose(json -> new RemoteCall(cluster, context, endpoint, json, trace).run())
                .andThen(_ -> memory.close());
    }

    private Future<Object> run() {
        if (deadline.hasPassed()) {
            return context.failedFuture(Outages.timedOut(endpoint.address(), endpoint.timeout()));
        }
        Peer peer = choose();
        boolean mayLookUp = !lookedUp && endpoint.node() == null;
        if (peer == null) {
            return mayLookUp ? lookUpAndRun(cluster.timeout()) : context.failedFuture(lastFailure);
        }
        if (mayLookUp
                && peer.node().phase() == Node.Phase.DRAINING
                && cluster.directory().isStale(endpoint.address())) {
            return lookUpAndRun(SEARCH_FOR_SUCCESSOR);
        }
        tried.add(peer.id());
        if (peer.isFull()) {
            lastFailure = Outages.overloaded(endpoint.address());
            return run();
        }
        return ask(peer).recover(this::runElsewhere);
    }

    private Future<Object> lookUpAndRun(Duration longest) {
        lookedUp = true;
        Promise<Void> found = context.promise();
        cluster.directory().lookUp(endpoint.address()).onComplete(found);
        return found.future()
                .timeout(Math.min(millisLeft(), longest.toMillis()), TimeUnit.MILLISECONDS)
                .transform(_ -> run());
    }

    private Future<Object> runElsewhere(Throwable failure) {
        PlinthException refusal = Failures.explain(endpoint, failure);
        boolean troubleOfOneNode = refusal.code() == ErrorCode.UNAVAILABLE || refusal.code() == ErrorCode.OVERLOADED;
        if (!Failures.wasNotBegun(failure) && !(endpoint.repeatable() && troubleOfOneNode)) {
            return context.failedFuture(refusal);
        }
        lastFailure = refusal;
        lookedUp = false;
        return run();
    }

    /** A call that has waited out a pause or a split must not begin: its caller was told that it may have failed. */
    private Future<Object> ask(Peer peer) {
        long startWithin = Math.min(millisLeft(), cluster.timeout().toMillis());
        Attempt attempt = new Attempt(
                this,
                Trace.randomId(),
                peer.firstChunk(),
                Deadline.in(Duration.ofMillis(startWithin)),
                context.promise());
        DeliveryOptions options = Headers.options(trace)
                .addHeader(Headers.CALL_ID, attempt.id())
                .addHeader(Headers.DEADLINE, Long.toString(peer.clock() + startWithin));
        String address = endpoint.address();
        if (endpoint.isConversation() || cluster.directory().isStalled()) {
            options.addHeader(Headers.FORWARD_TO, address);
            address = IncomingCalls.INBOX;
        }
        peer.await(attempt);
        // Vert.x keeps the listeners of a lost call until its timeout, so they must not hold the request.
        Promise<Object> outcome = attempt.reply();
        IncomingReply incoming = new IncomingReply(context, endpoint, trace, deadline, outcome);
        ChunkedTransfer transfer = new ChunkedTransfer(request, incoming::millisLeft);
        String target = Consumers.onNode(address, peer.id());
        transfer.send(
                        attempt.firstChunk(),
                        options,
                        (chunk, first) -> context.owner().eventBus().request(target, chunk, first))
                .onComplete(incoming::take, outcome::tryFail);
        forwardCancellation(peer, attempt);
        return incoming.body().andThen(_ -> transfer.abort());
    }

    /** If the message is lost, the work only runs to its end. */
    private void forwardCancellation(Peer peer, Attempt attempt) {
        Cancellation cancellation = trace == null ? null : trace.cancellation();
        if (cancellation != null) {
            Runnable tell = () -> context.owner()
                    .eventBus()
                    .send(Consumers.onNode(IncomingCalls.CANCEL, peer.id()), attempt.id(), Headers.options());
            cancellation.onCancel(tell);
            attempt.reply().future().onComplete(_ -> cancellation.forget(tell));
        }
    }

    /** Among equals, each has the same chance. */
    private @Nullable Peer choose() {
        Peer best = null;
        int equals = 0;
        for (Peer peer : candidates().toList()) {
            if (best == null || peer.rank() < best.rank()) {
                best = peer;
                equals = 1;
            } else if (peer.rank() == best.rank() && ThreadLocalRandom.current().nextInt(++equals) == 0) {
                best = peer;
            }
        }
        return best;
    }

    /** While the registry hangs, any node with the endpoint's service is asked. It declines what it does not serve. */
    private Stream<Peer> candidates() {
        String node = endpoint.node();
        Set<String> serving = node == null ? cluster.directory().lastKnown(endpoint.address()) : Set.of(node);
        boolean guess = node == null && cluster.directory().isStalled();
        return cluster.livePeers()
                .filter(peer -> serving.contains(peer.id())
                        || (guess && peer.node().runs(Endpoint.serviceOf(endpoint.address()))))
                .filter(peer -> !tried.contains(peer.id()));
    }

    private long millisLeft() {
        return Math.max(1, deadline.remaining().toMillis());
    }
}
