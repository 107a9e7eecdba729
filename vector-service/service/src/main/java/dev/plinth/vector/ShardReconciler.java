package dev.plinth.vector;

import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.vector.shard.Shard;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes this node's shards match their placement. It opens those that are assigned to it. It closes any other only when
 * all the new owners have loaded it, so a move never leaves a shard unserved. Belongs to one verticle.
 */
final class ShardReconciler {
    private static final Logger log = LoggerFactory.getLogger(ShardReconciler.class);
    private static final Duration HANDOVER_POLL = Duration.ofMillis(200);

    private final VectorNodes cluster;
    private final Shards shards;
    private final String self;
    private Catalog catalog = Catalog.EMPTY;
    private List<String> nodes = List.of();
    private Future<?> releasing = Future.succeededFuture();
    /** A single node opens a shard on first use. A replica opens it at once, so that it is ready for a failover. */
    private boolean hasHadPeers;

    private boolean leaving;

    ShardReconciler(VectorNodes cluster, Shards shards) {
        this.cluster = cluster;
        this.shards = shards;
        this.self = cluster.self();
    }

    void follow(Catalog current) {
        List<String> placed = cluster.placed();
        boolean changed = current.version() > catalog.version() || !placed.equals(nodes);
        if (current.version() > catalog.version()) {
            catalog = current;
            shards.follow(current);
        }
        nodes = placed;
        hasHadPeers |= cluster.live().size() > 1;
        if (changed && hasHadPeers) {
            catalog.definitions().forEach(table -> wake(catalog.table(table.id())));
        }
    }

    /** A table that is written opens its indexes, so that they are built by the time that it is searched. */
    void wake(Table table) {
        for (ShardId id : ShardId.all(table)) {
            if (!leaving && owners(id, nodes).contains(self)) {
                shards.open(catalog, id);
            }
            shards.find(id).ifPresent(Shard::wake);
        }
    }

    /** Refuses when this node's copy has not come as far as the sender wants. */
    Shard serving(IndexContract.Target target) {
        if (target.least() == IndexContract.Standing.OPENING) {
            return shards.open(catalog, target.shard());
        }
        return shards.find(target.shard())
                .filter(shard -> shard.standing().compareTo(target.least()) >= 0)
                .orElseThrow(IndexContract.Standing::shortfall);
    }

    /** Opens the offered shards that are this node's own, and says which of those are warm. A sender that is stopping
     * is not kept waiting for a shard that is stuck. */
    IndexContract.Taken take(IndexContract.Offer offer) {
        if (leaving) {
            throw ErrorCode.UNAVAILABLE.because("The vector service is stopping.");
        }
        List<String> staying = without(offer.leaving());
        List<Shard> own = offer.shards().stream()
                .filter(id -> owners(id, staying).contains(self))
                .map(id -> shards.open(catalog, id))
                .toList();
        Optional<String> problem =
                own.stream().flatMap(shard -> shard.problem().stream()).findFirst();
        if (problem.isPresent() && offer.leaving() != null) {
            throw ErrorCode.UNAVAILABLE.because(problem.get());
        }
        return new IndexContract.Taken(own.stream()
                .filter(shard -> shard.standing() == IndexContract.Standing.WARM)
                .map(shard -> shard.plan().id())
                .toList());
    }

    void releaseWhatOthersServe() {
        List<ShardId> foreign = shards.ids().stream()
                .filter(id -> !owners(id, nodes).contains(self))
                .toList();
        if (foreign.isEmpty() || leaving || !releasing.isComplete() || !nodes.contains(self)) {
            return;
        }
        List<String> asked = nodes;
        releasing = offer(foreign, asked, null)
                .onSuccess(takers -> foreign.stream()
                        .filter(id -> !leaving && asked.equals(cluster.placed()))
                        .filter(id ->
                                takers.getOrDefault(id, 0) == owners(id, asked).size())
                        .forEach(shards::release));
    }

    /** Goes on serving until another node has each shard warm, or cannot take it, or the time is up. */
    Future<?> handOver(Duration longest) {
        leaving = true;
        return handOver(System.nanoTime() + longest.toNanos());
    }

    private Future<?> handOver(long deadline) {
        nodes = cluster.placed();
        List<String> staying = without(self);
        List<ShardId> held = shards.ids();
        if (held.isEmpty() || staying.isEmpty()) {
            return Future.succeededFuture();
        }
        return offer(held, staying, self)
                .compose(takers -> {
                    if (takers.keySet().containsAll(held)) {
                        return Future.succeededFuture();
                    }
                    return deadline - System.nanoTime() < 0
                            ? Future.failedFuture(ErrorCode.TIMEOUT.because("SEARCH_HANDOVER_TIMEOUT has passed."))
                            : cluster.bus()
                                    .vertx()
                                    .timer(HANDOVER_POLL.toMillis())
                                    .compose(_ -> handOver(deadline))
                                    .mapEmpty();
                })
                .otherwise(failure -> {
                    log.info("Stopping before other nodes have every shard ready: {}", failure.getMessage());
                    return failure;
                });
    }

    /** For each shard, how many of its owners among those nodes have it warm. Shards that none has are left out. */
    private Future<Map<ShardId, Integer>> offer(List<ShardId> offered, List<String> among, @Nullable String leaver) {
        IndexContract.Offer offer = new IndexContract.Offer(offered, leaver);
        return Future.all(offered.stream()
                        .flatMap(id -> owners(id, among).stream())
                        .distinct()
                        .map(node -> cluster.call(node, IndexContract.OFFER, offer))
                        .toList())
                .map(answers -> answers.<IndexContract.Taken>list().stream()
                        .flatMap(taken -> taken.warm().stream())
                        .collect(Collectors.toMap(id -> id, _ -> 1, Integer::sum)));
    }

    /** None for a shard that the catalog does not have. */
    private List<String> owners(ShardId id, List<String> among) {
        return catalog.findTable(id.tableId())
                .filter(table -> ShardId.all(table).contains(id))
                .map(table -> Placement.owners(id, ShardId.sharding(table, id.columnId()), among))
                .orElse(List.of());
    }

    private List<String> without(@Nullable String leaver) {
        return nodes.stream().filter(node -> !node.equals(leaver)).toList();
    }
}
