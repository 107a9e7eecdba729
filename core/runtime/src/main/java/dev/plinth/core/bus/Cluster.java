package dev.plinth.core.bus;

import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.spi.cluster.ClusterManager;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's view of the others. The cluster manager says who is a member. A health check, twice a second, says which
 * members are Plinth nodes with a certificate, what phase they are in, and whether they still answer.
 */
public final class Cluster extends VerticleBase {
    private static final Logger log = LoggerFactory.getLogger(Cluster.class);
    private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);
    private static final long POLL_MILLIS = 20;

    /** A few are usual while a node starts or stops. */
    private static final int FAILURES_WORTH_A_WARNING = 20;

    private final Clock clock;
    private final ClusterManager manager;
    private final Duration timeout;
    private final Nodes nodes;
    private final Consumers consumers;
    private final IncomingCalls incoming;
    private final Hints hints;
    private final AddressDirectory directory;
    private final Map<String, Peer> peers = new ConcurrentHashMap<>();
    private final Map<String, Integer> failedConnections = new HashMap<>();
    private boolean left;

    /** @param overdue the sender's calls that must have begun by now, if they ever will */
    record Check(Node sender, List<String> overdue) {}

    /** @param notUnderWay those of the overdue calls that were answered, or never arrived */
    record Health(Node node, long clock, List<String> notUnderWay) {}

    Cluster(
            Clock clock,
            ClusterManager manager,
            Duration timeout,
            Nodes nodes,
            Consumers consumers,
            IncomingCalls incoming,
            Hints hints) {
        this.clock = clock;
        this.manager = manager;
        this.timeout = timeout;
        this.nodes = nodes;
        this.consumers = consumers;
        this.incoming = incoming;
        this.hints = hints;
        this.directory = new AddressDirectory(manager);
    }

    /** Completes when every member has answered, or has had some seconds to. */
    @Override
    public Future<?> start() {
        String self = nodes.self().id();
        return Future.all(
                        consumers.listen(Consumers.onNode(IncomingCalls.CANCEL, self), incoming::cancel),
                        consumers.listen(Consumers.onNode(IncomingCalls.INBOX, self), this::receive))
                .compose(_ -> {
                    scheduleRound();
                    return Future.join(members().map(this::check).toList())
                            .timeout(timeout.toMillis() / 2, TimeUnit.MILLISECONDS)
                            .otherwiseEmpty();
                });
    }

    /** Completes when the others have heard of this node's phase, and no call or stream of theirs is under way. */
    public Future<Void> drained(Duration longest) {
        Deadline deadline = Deadline.in(longest);
        Promise<Void> drained = Promise.promise();
        context.runOnContext(_ -> {
            Map<Peer, Future<?>> told = livePeers().collect(Collectors.toMap(peer -> peer, this::check));
            vertx.setPeriodic(POLL_MILLIS, timer -> {
                told.entrySet()
                        .removeIf(each -> each.getValue().isComplete()
                                || !each.getKey().isLive()
                                || !each.getKey().isResponsive());
                if (deadline.hasPassed() || (told.isEmpty() && incoming.isIdle() && !consumers.hasConversations())) {
                    vertx.cancelTimer(timer);
                    drained.tryComplete();
                }
            });
        });
        return drained.future();
    }

    /** Ends this node's calls to the others. They learn that it has gone when its Vert.x closes. */
    public Future<?> leave() {
        return vertx.undeploy(deploymentID());
    }

    @Override
    public Future<?> stop() {
        left = true;
        peers.values().forEach(Peer::lose);
        peers.clear();
        return Future.succeededFuture();
    }

    Stream<Peer> livePeers() {
        return peers.values().stream().filter(Peer::isLive);
    }

    AddressDirectory directory() {
        return directory;
    }

    /** How long another node may be silent before it counts as lost. */
    Duration timeout() {
        return timeout;
    }

    /** Tells the others at once that this node has entered another phase. */
    void announce() {
        context.runOnContext(_ -> livePeers().forEach(this::check));
    }

    /** A periodic timer would make up for a pause with a burst of rounds, and find every other node silent. */
    private void scheduleRound() {
        vertx.setTimer(CHECK_INTERVAL.toMillis(), _ -> {
            if (!left) {
                scheduleRound();
                directory.probe();
                dropThoseThatLeft();
                members().forEach(this::review);
            }
        });
    }

    private void review(Peer peer) {
        int unanswered = peer.countCheck();
        if (unanswered >= timeout.dividedBy(CHECK_INTERVAL)) {
            drop(peer, "has been silent for " + timeout.toSeconds() + " s");
            return;
        }
        if (unanswered > 0) {
            probeConnection(peer);
        }
        if (!peer.isResponsive()) {
            peer.awaited().stream().filter(RemoteCall.Attempt::canMove).forEach(RemoteCall.Attempt::abandon);
        }
        check(peer);
    }

    /** The answer also shows which calls or replies were lost on a broken connection. */
    private Future<?> check(Peer peer) {
        List<RemoteCall.Attempt> overdue = peer.awaited().stream()
                .filter(attempt -> attempt.startBy().hasPassed())
                .toList();
        Check check = new Check(
                nodes.self(), overdue.stream().map(RemoteCall.Attempt::id).toList());
        long askedAt = Peer.monotonicMillis();
        return vertx.eventBus()
                .request(
                        Consumers.onNode(IncomingCalls.INBOX, peer.id()),
                        Payload.Encoded.of(check),
                        Headers.options().setSendTimeout(timeout.toMillis()))
                .map(reply -> Payload.read(reply.body(), Health.class))
                .onSuccess(health -> {
                    Set<String> swallowed = Set.copyOf(health.notUnderWay());
                    overdue.stream()
                            .filter(attempt -> swallowed.contains(attempt.id()))
                            .forEach(RemoteCall.Attempt::abandon);
                    boolean wasLive = peer.isLive();
                    peer.answered(health.node(), health.clock(), askedAt);
                    if (!wasLive && peer.isLive()) {
                        welcome(peer);
                    }
                    showNodes();
                });
    }

    private void receive(Message<Object> message) {
        if (message.headers().contains(Headers.FORWARD_TO)) {
            incoming.passOn(message);
        } else {
            answerCheck(message);
        }
    }

    private void answerCheck(Message<Object> message) {
        Check check = Payload.read(message.body(), Check.class);
        List<String> notUnderWay =
                check.overdue().stream().filter(id -> !incoming.isUnderWay(id)).toList();
        members().filter(peer -> peer.id().equals(check.sender().id())).forEach(peer -> {
            if (peer.isLive()) {
                peer.describe(check.sender());
                showNodes();
            } else {
                check(peer);
            }
        });
        IncomingCalls.send(message, Payload.Encoded.of(new Health(nodes.self(), clock.millis(), notUnderWay)));
    }

    /** A request that cannot be sent only times out. A plain message, which cancels no call, fails at once. */
    private void probeConnection(Peer peer) {
        vertx.eventBus()
                .sender(Consumers.onNode(IncomingCalls.CANCEL, peer.id()), Headers.options())
                .write("")
                .onFailure(cause -> {
                    if (cause instanceof ReplyException) {
                        return;
                    }
                    drop(peer, "cannot be reached");
                    if (failedConnections.merge(peer.id(), 1, Integer::sum) == FAILURES_WORTH_A_WARNING) {
                        log.warn(
                                "Hazelcast lists {}, but its bus port is closed, or has another authority's certificate: {}",
                                peer.id(),
                                cause.toString());
                    }
                });
    }

    private Stream<Peer> members() {
        return left
                ? Stream.of()
                : manager.getNodes().stream()
                        .filter(id -> !id.equals(nodes.self().id()))
                        .map(id -> peers.computeIfAbsent(id, Peer::new));
    }

    private void dropThoseThatLeft() {
        List<String> members = left ? List.of() : manager.getNodes();
        failedConnections.keySet().retainAll(members);
        peers.values().stream().filter(peer -> !members.contains(peer.id())).forEach(peer -> drop(peer, "has left"));
    }

    private void welcome(Peer peer) {
        log.info(
                "Node {} has joined, with {}",
                peer.node().name(),
                String.join(", ", peer.node().services()));
        failedConnections.remove(peer.id());
        hints.forgetListeners();
    }

    private void drop(Peer peer, String reason) {
        if (peers.remove(peer.id(), peer) && peer.isLive()) {
            log.info("Node {} {}", peer.node().name(), reason);
        }
        peer.lose();
        showNodes();
    }

    private void showNodes() {
        if (nodes.see(livePeers().map(Peer::node).toList())) {
            directory.renewSoon();
        }
    }
}
