package dev.plinth.query.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.client.VectorNodes;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Placement;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells an admin how a table's indexes stand, and starts their rebuilding. Blocks. */
final class IndexReport {
    private final SearchContext engine;
    private final VectorNodes nodes;
    private final TableIndexes indexes;
    private final List<Column> columns;
    private final boolean withKeywords;

    /** One index. What an index of its kind does not have is left out. */
    private record Part(
            @Nullable String column,
            @Nullable List<String> fields,
            String state,
            long size,
            double progress,
            @Nullable String method,
            @Nullable String simd,
            @Nullable Metric metric,
            @Nullable Quantization quantization,
            @Nullable Integer dimensions,
            int replicas,
            List<ObjectNode> shards,
            EmbeddingContract.@Nullable Backlog embeddings) {}

    /** The size, the shards and the method are those of the first index. */
    private record Whole(
            String state,
            long size,
            int shards,
            double progress,
            @Nullable String method,
            @Nullable String simd,
            long pending,
            long failed,
            List<Part> indexes) {}

    IndexReport(SearchContext engine, SearchableColumns searchable, @Nullable String column) {
        this.engine = engine;
        this.nodes = new VectorNodes(engine.bus());
        this.columns =
                column == null ? ShardId.vectorColumns(searchable.table()) : List.of(searchable.vectorColumn(column));
        this.withKeywords = column == null && searchable.hasKeywords();
        this.indexes = engine.indexes(searchable.table()).await();
    }

    IndexReport rebuild() {
        if (columns.isEmpty() && !withKeywords) {
            throw ErrorCode.INVALID_REQUEST.because(
                    indexes.table().name() + " has no vector column and no keyword index.");
        }
        for (Column column : columns) {
            tellEveryCopy(IndexContract.REBUILD, column.id());
            if (VectorOptions.of(column).embed() != null) {
                askEmbedder(EmbeddingContract.RETRY, column);
            }
        }
        if (withKeywords) {
            tellEveryCopy(IndexContract.REBUILD, ShardId.KEYWORDS);
        }
        return this;
    }

    IndexReport prewarm() {
        columns.forEach(column -> tellEveryCopy(IndexContract.PREWARM, column.id()));
        return this;
    }

    SearchContract.Answer status() {
        List<Part> parts = new ArrayList<>(columns.stream().map(this::vectors).toList());
        if (withKeywords) {
            parts.add(part(indexes, null, null));
        }
        List<EmbeddingContract.Backlog> backlogs =
                parts.stream().map(Part::embeddings).filter(Objects::nonNull).toList();
        Optional<Part> first = parts.stream().findFirst();
        return new SearchContract.Answer(Json.bytes(new Whole(
                state(parts.stream().allMatch(part -> part.state().equals(state(true)))),
                first.map(Part::size).orElse(0L),
                first.map(part -> part.shards().size()).orElse(0),
                parts.stream().mapToDouble(Part::progress).min().orElse(1),
                first.map(Part::method).orElse(null),
                first.map(Part::simd).orElse(null),
                backlogs.stream().mapToLong(EmbeddingContract.Backlog::pending).sum(),
                backlogs.stream().mapToLong(EmbeddingContract.Backlog::failed).sum(),
                parts)));
    }

    /** One that cannot be reached fails the request. */
    private void tellEveryCopy(Endpoint<IndexContract.Target, Nothing> endpoint, long columnId) {
        for (ShardCopies shard : shards(indexes, columnId)) {
            IndexContract.Target target = indexes.target(shard.shard(), IndexContract.Standing.OPENING);
            shard.copies()
                    .forEach(copy -> nodes.call(copy.node(), endpoint, target).await());
        }
    }

    /**
     * The embedder is asked first and the shards after it, so that "ready" includes the vectors that it has written.
     */
    private Part vectors(Column column) {
        if (VectorOptions.of(column).embed() == null) {
            return part(indexes, column, null);
        }
        EmbeddingContract.Backlog backlog = askEmbedder(EmbeddingContract.BACKLOG, column);
        return part(engine.indexes(indexes.table()).await(), column, backlog);
    }

    /** @param column null for the keywords */
    private Part part(TableIndexes moment, @Nullable Column column, EmbeddingContract.@Nullable Backlog backlog) {
        long columnId = column == null ? ShardId.KEYWORDS : column.id();
        List<ShardCopies> shards = shards(moment, columnId);
        Optional<IndexContract.ShardStatus> any =
                shards.stream().flatMap(shard -> shard.best().stream()).findFirst();
        Optional<VectorOptions> options = Optional.ofNullable(column).map(VectorOptions::of);
        long size = shards.stream().mapToLong(ShardCopies::size).sum();
        long pending = backlog == null ? 0 : backlog.pending();
        double built =
                shards.stream().mapToDouble(ShardCopies::progress).average().orElseThrow();
        return new Part(
                column == null ? null : column.name(),
                column == null
                        ? requireNonNull(moment.table().definition().search()).fields()
                        : null,
                state(pending == 0 && shards.stream().allMatch(ShardCopies::isReady)),
                size,
                pending == 0 ? built : built * size / (size + pending),
                any.map(IndexContract.ShardStatus::method).orElse(null),
                any.map(IndexContract.ShardStatus::simd).orElse(null),
                options.map(VectorOptions::metric).orElse(null),
                options.map(VectorOptions::quantization).orElse(null),
                column == null ? null : column.options().dimensions(),
                ShardId.sharding(moment.table(), columnId).replicas(),
                shards.stream().map(ShardCopies::json).toList(),
                backlog);
    }

    private List<ShardCopies> shards(TableIndexes moment, long columnId) {
        return Future.all(ShardId.of(moment.table(), columnId).stream()
                        .map(shard -> ShardCopies.find(nodes, moment, shard))
                        .toList())
                .await()
                .list();
    }

    private <R> R askEmbedder(Endpoint<IndexContract.Target, R> endpoint, Column column) {
        String node = Placement.embedder(column.id(), nodes.placed()).orElseThrow(VectorNodes::noneIsLive);
        ShardId first = new ShardId(indexes.table().id(), column.id(), 0);
        return nodes.call(node, endpoint, indexes.target(first, IndexContract.Standing.OPENING))
                .await();
    }

    private static String state(boolean ready) {
        return ready ? "ready" : "building";
    }
}
