package dev.plinth.vector.embed;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.VectorOptions;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps an embedder for each {@code embed} column, which works while this node is the one in charge of it. Belongs to one verticle. */
public final class Embedders {
    private final Bus bus;
    private final EmbeddingModels models;
    private final boolean writes;
    private final VectorNodes nodes;
    private final Procedures procedures;
    private final Map<Long, Embedder> byColumn = new HashMap<>();
    private List<String> placedOn = List.of();

    /** @param writes false on a replica, where the embeddings arrive from the master */
    public Embedders(Bus bus, EmbeddingModels models, boolean writes) {
        this.writes = writes;
        this.bus = bus;
        this.models = models;
        this.nodes = new VectorNodes(bus);
        this.procedures = new Procedures(bus.vertx(), "closings of embedders", Integer.MAX_VALUE);
    }

    public Embedder get(long columnId) {
        return Optional.ofNullable(byColumn.get(columnId))
                .orElseThrow(() -> ErrorCode.SCHEMA_CHANGED.because("The column is no longer embedded."));
    }

    /** After a node has come or gone, this one may be in charge of more. */
    public void review() {
        if (!placedOn.equals(nodes.placed())) {
            placedOn = nodes.placed();
            byColumn.values().forEach(Embedder::refresh);
        }
    }

    public void onAdvanced(ChangesContract.Advanced advanced) {
        byColumn.values().forEach(embedder -> embedder.onAdvanced(advanced));
    }

    /** An embedder writes by name, so any change to its table replaces it. Its progress is in the database. */
    public void follow(Catalog catalog) {
        Map<Long, Embedder> former = new HashMap<>(byColumn);
        byColumn.clear();
        catalog.definitions().stream()
                .filter(table -> table.columns().stream()
                        .anyMatch(column -> VectorOptions.of(column).embed() != null))
                .flatMap(table -> EmbedPlan.of(catalog.table(table.id())).stream())
                .forEach(plan -> byColumn.put(
                        plan.column().id(), replace(former.remove(plan.column().id()), plan)));
        former.forEach((columnId, embedder) -> procedures.run(() -> {
            embedder.stop().await();
            new EmbeddingRepository(bus, embedder.plan()).delete();
            return columnId;
        }));
    }

    public Future<?> stop() {
        return Future.join(byColumn.values().stream().map(Embedder::stop).toList());
    }

    private Embedder replace(@Nullable Embedder former, EmbedPlan plan) {
        if (former != null
                && former.plan().table().definition().equals(plan.table().definition())) {
            return former;
        }
        Embedder next = new Embedder(bus, plan, models, writes);
        (former == null ? Future.succeededFuture() : former.stop()).onComplete(_ -> next.start());
        return next;
    }
}
