package dev.plinth.core.bus;

import dev.plinth.core.json.Json;
import dev.plinth.core.wire.Frame;
import dev.plinth.core.wire.Link;
import dev.plinth.core.wire.Seal;
import dev.plinth.core.wire.Wire;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.ContextInternal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * This node's dealings with the others, all on one event loop. The wire only suggests whom to greet. A node counts once
 * it has answered under the cluster's secret, and until it says farewell, cannot be reached or stays silent. Each node
 * tells each other what it serves, so there is no shared registry for a split to damage.
 */
public final class Network extends VerticleBase {
    private static final Logger log = LoggerFactory.getLogger(Network.class);
    private static final Duration BEAT = Duration.ofMillis(500);
    private static final long CONDITION_POLL_MILLIS = 20;

    private final Wire wire;
    private final Seal seal;
    private final Duration patience;
    private final Nodes nodes;
    private final Consumers consumers;
    private final Map<String, Peer> peers = new HashMap<>();
    private final Dispatcher dispatcher = new Dispatcher(peers.values());
    private final RemoteCancellations cancellations = new RemoteCancellations();
    private final AtomicBoolean announcing = new AtomicBoolean();
    private Presence presence;
    private boolean left;
    private boolean warnedOfStranger;

    Network(Wire wire, Seal seal, Duration patience, Nodes nodes, Consumers consumers) {
        this.wire = wire;
        this.seal = seal;
        this.patience = patience;
        this.nodes = nodes;
        this.consumers = consumers;
        this.presence = new Presence(1, nodes.self(), consumers.listed());
    }

    @Override
    public Future<?> start() {
        return cancellations
                .listen(consumers)
                .compose(_ -> wire.receive(this::receive))
                .onSuccess(_ -> beat());
    }

    /** Completes when every member that the wire lists has answered, or has had some seconds to. */
    public Future<Void> acquainted() {
        return when(() -> peers.values().stream().allMatch(Peer::isLive), patience.dividedBy(2));
    }

    /** Completes when the others have heard all that was said so far, and no call or stream of theirs is under way. */
    public Future<Void> drained(Duration longest) {
        long since = Link.clock();
        context.runOnContext(_ -> introduce());
        return when(
                () -> !consumers.hasUnlisted()
                        && peers.values().stream()
                                .filter(peer -> peer.isLive() && peer.isResponsive())
                                .allMatch(peer -> peer.link().echo() > since && !peer.isWorkedFor()),
                longest);
    }

    /** Tells the others not to wait for this node any more. */
    public Future<?> leave() {
        Promise<Void> said = Promise.promise();
        context.runOnContext(_ -> {
            left = true;
            List<Peer> all = List.copyOf(peers.values());
            peers.clear();
            all.forEach(peer -> dispatcher.lost(peer, peer.takeAll((_, _) -> true)));
            all.forEach(peer -> peer.link().post(Frame.farewell()));
            Future.join(all.stream().map(peer -> peer.link().flush()).toList())
                    .timeout(BEAT.toMillis(), TimeUnit.MILLISECONDS)
                    .onComplete(_ -> said.complete());
        });
        return said.future();
    }

    void call(RemoteCall call) {
        ((ContextInternal) context).emit(call, dispatcher::dispatch);
    }

    void publish(String address, byte[] hint) {
        ((ContextInternal) context)
                .emit(_ -> peers.values().stream()
                        .filter(peer -> peer.lists(address) && !peer.link().isCongested())
                        .forEach(peer -> peer.link().post(Frame.hint(address, hint))));
    }

    /** After this node, or what it serves, has changed. */
    void announce() {
        if (!announcing.getAndSet(true)) {
            context.runOnContext(_ -> introduce());
        }
    }

    private void introduce() {
        announcing.set(false);
        presence = new Presence(presence.edition() + 1, nodes.self(), consumers.listed());
        peers.values().forEach(peer -> peer.sendPulse(presence));
    }

    private void beat() {
        if (left) {
            return;
        }
        // A periodic timer would make up for a pause with a burst of beats, and find every other node silent.
        vertx.setTimer(BEAT.toMillis(), _ -> beat());
        wire.members().stream().filter(id -> !id.equals(nodes.self().id())).forEach(this::peer);
        for (Peer peer : List.copyOf(peers.values())) {
            if (peer.countBeat() > patience.dividedBy(BEAT)) {
                drop(peer, "has been silent for " + patience.toSeconds() + " s");
            } else {
                dispatcher.review(peer);
                peer.sendPulse(presence);
            }
        }
    }

    private void receive(Buffer message) {
        if (left) {
            return;
        }
        seal.open(message).ifPresentOrElse(opened -> receive(peer(opened.sender()), opened.content()), () -> {
            log.atLevel(warnedOfStranger ? Level.DEBUG : Level.WARN)
                    .log("Dropped a bus message that was forged, out of date, or meant for another node");
            warnedOfStranger = true;
        });
    }

    private void receive(Peer peer, Buffer batch) {
        boolean wasLive = peer.isLive();
        boolean introduced = false;
        for (Frame frame : peer.read(batch)) {
            switch (frame.kind()) {
                case CALL -> answer(peer, frame);
                case REPLY -> dispatcher.replied(peer, frame.call(), Parcels.read(frame.body()));
                case LATE -> dispatcher.arrivedLate(peer, frame.call());
                case HINT -> consumers.publish(frame.address(), Parcels.read(frame.body()));
                case PULSE -> dispatcher.lost(peer, peer.feel(Json.read(frame.body(), Pulse.class)));
                case FAREWELL -> drop(peer, "has left");
                case PRESENCE -> {
                    peer.introduce(Json.read(frame.body(), Presence.class));
                    introduced = true;
                }
            }
        }
        if ((introduced || wasLive != peer.isLive()) && peers.get(peer.id()) == peer) {
            if (!wasLive && peer.isLive()) {
                log.info(
                        "Node {} has joined, with {}",
                        peer.node().name(),
                        String.join(", ", peer.node().services()));
            }
            peer.sendPulse(presence);
            showNodes();
        }
    }

    /** A call that waited out a pause or a split is not begun: its caller has given up, and may have moved on. */
    private void answer(Peer peer, Frame call) {
        if (Link.clock() - peer.link().echo() > patience.toNanos()) {
            peer.link().post(Frame.late(call.call()));
            return;
        }
        peer.begin(call.call());
        Parcel request = Parcels.read(call.body());
        cancellations
                .during(request, consumers.request(call.address(), request, call.millis()))
                .map(Parcels::write)
                .otherwise(unwritable -> Parcels.write(Parcel.refusing(unwritable)))
                .onSuccess(reply -> peer.finish(call.call(), reply));
    }

    private Peer peer(String id) {
        return peers.computeIfAbsent(
                id, _ -> new Peer(id, peer -> new Link(id, context, wire, seal, unsent -> broke(peer, unsent))));
    }

    private void broke(Peer peer, List<Long> unsentCalls) {
        unsentCalls.forEach(number -> dispatcher.replied(peer, number, new Parcel.Declined()));
        drop(peer, "cannot be reached");
    }

    private void drop(Peer peer, String reason) {
        if (peers.remove(peer.id(), peer) && peer.isLive()) {
            log.info("Node {} {}", peer.node().name(), reason);
            showNodes();
        }
        dispatcher.lost(peer, peer.takeAll((_, _) -> true));
    }

    private void showNodes() {
        nodes.see(peers.values().stream().filter(Peer::isLive).map(Peer::node).toList());
    }

    private Future<Void> when(BooleanSupplier condition, Duration longest) {
        long deadline = Link.clock() + longest.toNanos();
        Promise<Void> met = Promise.promise();
        context.runOnContext(_ -> vertx.setPeriodic(CONDITION_POLL_MILLIS, timer -> {
            if (condition.getAsBoolean() || Link.clock() > deadline) {
                vertx.cancelTimer(timer);
                met.tryComplete();
            }
        }));
        return met.future();
    }
}
