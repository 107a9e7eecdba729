package dev.plinth.vector;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.keyword.KeywordIndex;
import dev.plinth.vector.nearest.QuerySample;
import dev.plinth.vector.nearest.VectorIndex;
import dev.plinth.vector.shard.Generations;
import dev.plinth.vector.shard.Shard;
import dev.plinth.vector.shard.ShardIndex;
import dev.plinth.vector.shard.ShardPlan;
import dev.plinth.vector.simd.MemoryBudget;
import dev.plinth.vector.snapshot.Snapshots;
import dev.plinth.vector.source.IndexSource;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** The shards that this node holds. One verticle changes them, and any thread may look. */
final class Shards {
    private final Bus bus;
    private final SearchSettings settings;
    private final Snapshots snapshots;
    private final Procedures closings;
    private final Map<ShardId, Shard> open = new ConcurrentHashMap<>();

    /** One step of one index at a time, since each takes every core. */
    private final ExecutorService builder = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("index builder").daemon().factory());

    private @Nullable MemoryBudget budget;

    Shards(Bus bus, SearchSettings settings) {
        this.bus = bus;
        this.settings = settings;
        this.snapshots =
                new Snapshots(settings.folder(), settings.secret(), settings.previousSecret(), settings.mapping());
        this.closings = new Procedures(bus.vertx(), "closings of indexes", Integer.MAX_VALUE);
    }

    /** @param catalog the one that was last given to {@link #follow} */
    Shard open(Catalog catalog, ShardId id) {
        return open.computeIfAbsent(
                id,
                _ -> start(ShardPlan.of(catalog, id)
                        .orElseThrow(() -> ErrorCode.SCHEMA_CHANGED.because("The index no longer exists."))));
    }

    Optional<Shard> find(ShardId id) {
        return Optional.ofNullable(open.get(id));
    }

    void onAdvanced(ChangesContract.Advanced advanced) {
        open.values().forEach(shard -> shard.onAdvanced(advanced));
    }

    List<ShardId> ids() {
        return List.copyOf(open.keySet());
    }

    /** Gives up a shard that other nodes serve, and its snapshot. */
    void release(ShardId id) {
        Optional.ofNullable(open.remove(id))
                .ifPresent(shard -> closings.run(() -> {
                    shard.stop(false);
                    snapshots.deleteUnless(other -> !other.equals(id));
                    return shard;
                }));
    }

    /** Closes the shards that the catalog has changed or dropped, and deletes the snapshots of the dropped. */
    void follow(Catalog catalog) {
        List<Shard> outdated = open.values().stream()
                .filter(shard -> ShardPlan.of(catalog, shard.plan().id())
                        .filter(plan -> plan.recipe().equals(shard.plan().recipe()))
                        .isEmpty())
                .toList();
        open.values().removeAll(outdated);
        closings.run(() -> {
            outdated.forEach(shard -> shard.stop(false));
            snapshots.deleteUnless(id -> Math.max(id.tableId(), id.columnId()) >= catalog.nextId()
                    || ShardPlan.of(catalog, id).isPresent());
            return catalog;
        });
    }

    /** Saves them first. */
    Future<?> close() {
        return Future.join(open.values().stream()
                        .map(shard -> closings.run(() -> {
                            shard.stop(true);
                            return shard;
                        }))
                        .toList())
                .andThen(_ -> builder.shutdown());
    }

    private Shard start(ShardPlan plan) {
        IndexSource source = new IndexSource(bus, plan.table(), plan.columns());
        QuerySample sample = new QuerySample(settings.sampling());
        return new Shard(
                        new Generations(plan, source, snapshots, () -> emptyIndex(plan, sample)),
                        builder,
                        settings.saveInterval())
                .start();
    }

    private ShardIndex emptyIndex(ShardPlan plan, QuerySample sample) {
        return plan.id().columnId() == ShardId.KEYWORDS
                ? new KeywordIndex(
                        plan.columns().stream().map(Column::id).toList(),
                        requireNonNull(plan.table().definition().search()).language(),
                        budget())
                : new VectorIndex(VectorOptions.of(plan.columns().getFirst()), budget(), sample);
    }

    synchronized MemoryBudget budget() {
        if (budget == null) {
            budget = settings.newBudget();
        }
        return budget;
    }
}
