package dev.plinth.query.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.schema.Sharding;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds a node to answer for a shard. It keeps no directory: a node that lacks the shard says so, and the next is asked. */
public final class ShardRouter {
    private static final Duration SUSPICION = Duration.ofSeconds(10);

    private final VectorNodes nodes;
    private final Map<String, Long> lastFailures = new ConcurrentHashMap<>();

    /** One node, and how far its copy must have come for it to take the question. */
    record Attempt(String node, IndexContract.Standing least) {}

    ShardRouter(Bus bus) {
        this.nodes = new VectorNodes(bus);
    }

    /** @param spread picks among the copies, so that the same search meets the same one while nothing moves */
    <Q, R> Future<R> ask(
            Endpoint<Q, R> endpoint,
            ShardId shard,
            Sharding sharding,
            int spread,
            Function<IndexContract.Standing, Q> request) {
        if (nodes.isOnlyHere()) {
            return nodes.bus().call(endpoint, request.apply(IndexContract.Standing.OPENING));
        }
        return new ShardCall<>(
                        nodes.bus().vertx(),
                        () -> attempts(shard, sharding, spread),
                        attempt -> nodes.call(attempt.node(), endpoint, request.apply(attempt.least())),
                        this::suspect)
                .start();
    }

    /**
     * Prefers a copy whose index is built, then one that must scan, and last an owner that is still reading the table.
     * So a former owner serves until the new one is ready.
     */
    private List<Attempt> attempts(ShardId shard, Sharding sharding, int spread) {
        List<String> owners = new ArrayList<>(Placement.owners(shard, sharding, nodes.placed()));
        Collections.rotate(owners, spread);
        List<String> everyone =
                Stream.concat(owners.stream(), nodes.live().stream()).distinct().toList();
        return Stream.of(IndexContract.Standing.WARM, IndexContract.Standing.LOADED, IndexContract.Standing.OPENING)
                .flatMap(least -> (least == IndexContract.Standing.OPENING ? owners : everyone)
                        .stream().sorted(Comparator.comparing(this::isSuspect)).map(node -> new Attempt(node, least)))
                .toList();
    }

    private void suspect(String node) {
        lastFailures.keySet().removeIf(former -> !isSuspect(former));
        lastFailures.put(node, System.nanoTime());
    }

    private boolean isSuspect(String node) {
        Long failed = lastFailures.get(node);
        return failed != null && System.nanoTime() - failed < SUSPICION.toNanos();
    }
}
