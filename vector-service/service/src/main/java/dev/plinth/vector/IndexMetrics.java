package dev.plinth.vector;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.vector.shard.Shard;
import dev.plinth.vector.shard.ShardPlan;
import dev.plinth.vector.simd.MemoryBudget;
import java.time.Duration;
import java.util.Map;

/** The figures of the shards that this node holds. */
final class IndexMetrics {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Bus bus;
    private final CatalogFollower catalog;
    private final Shards shards;

    IndexMetrics(Bus bus, CatalogFollower catalog, Shards shards) {
        this.bus = bus;
        this.catalog = catalog;
        this.shards = shards;
    }

    /** Blocks. */
    void report(ScrapeGauges readings) {
        MemoryBudget budget = shards.budget();
        readings.gauge("plinth_index_memory_bytes", "Taken by vectors and graphs, outside the heap.", budget.taken());
        readings.gauge("plinth_index_memory_limit_bytes", "SEARCH_MEMORY_LIMIT.", budget.limit());
        if (shards.ids().isEmpty()) {
            return;
        }
        Map<Long, Long> heads = bus.call(ChangesContract.STATUS.waiting(PATIENCE), Nothing.NOTHING)
                .await()
                .heads();
        Catalog current = catalog.await();
        for (ShardId id : shards.ids()) {
            shards.find(id)
                    .ifPresent(shard -> ShardPlan.of(current, id)
                            .ifPresent(plan -> report(readings, shard, plan, heads.getOrDefault(id.tableId(), 0L))));
        }
    }

    /** @param plan of the present catalog, since a shard outlives a rename */
    private static void report(ScrapeGauges readings, Shard shard, ShardPlan plan, long head) {
        IndexContract.ShardStatus status = shard.status(head);
        String[] labels = {
            "database", plan.table().database(),
            "collection", plan.table().name(),
            "index",
                    plan.id().columnId() == ShardId.KEYWORDS
                            ? "(keywords)"
                            : plan.columns().getFirst().name(),
            "shard", Integer.toString(plan.id().number())
        };
        readings.gauge("plinth_index_rows", "Rows in this node's copy of a shard.", status.size(), labels);
        readings.gauge("plinth_index_progress", "How much of it is built, from 0 to 1.", status.progress(), labels);
        readings.gauge(
                "plinth_index_lag", "Events that it has yet to apply.", Math.max(0, head - status.position()), labels);
        readings.gauge(
                "plinth_index_problem", "1 when its status names a problem.", status.problem() == null ? 0 : 1, labels);
    }
}
