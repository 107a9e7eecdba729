package dev.plinth.query.search;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.IndexContract;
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
    private final Engine engine;
    private final Bus bus;
    private final Indexes indexes;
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
            @Nullable Metric metric,
            @Nullable Quantization quantization,
            @Nullable Integer dimensions,
            List<IndexContract.ShardStatus> shards,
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

    IndexReport(Engine engine, Searchable searchable, @Nullable String column) {
        this.engine = engine;
        this.bus = engine.bus();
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
            List<ShardId> shards = ShardId.of(indexes.table(), column);
            shards.forEach(shard ->
                    bus.call(IndexContract.REBUILD, indexes.target(shard)).await());
            if (VectorOptions.of(column).embed() != null) {
                bus.call(EmbeddingContract.RETRY, indexes.target(shards.getFirst()))
                        .await();
            }
        }
        if (withKeywords) {
            bus.call(IndexContract.REBUILD, indexes.target(ShardId.ofKeywords(indexes.table())))
                    .await();
        }
        return this;
    }

    SearchContract.Answer status() {
        List<Part> parts = new ArrayList<>(columns.stream().map(this::vectors).toList());
        if (withKeywords) {
            parts.add(keywords());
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
                first.map(part -> part.shards().getFirst().simd()).orElse(null),
                backlogs.stream().mapToLong(EmbeddingContract.Backlog::pending).sum(),
                backlogs.stream().mapToLong(EmbeddingContract.Backlog::failed).sum(),
                parts)));
    }

    /** The shards are asked after the embedder, and as of then, so that "ready" covers the vectors it has written. */
    private Part vectors(Column column) {
        VectorOptions options = VectorOptions.of(column);
        List<ShardId> ids = ShardId.of(indexes.table(), column);
        EmbeddingContract.Backlog backlog = options.embed() == null
                ? null
                : bus.call(EmbeddingContract.BACKLOG, indexes.target(ids.getFirst()))
                        .await();
        List<IndexContract.ShardStatus> shards = statuses(
                backlog == null ? indexes : engine.indexes(indexes.table()).await(), ids);
        long size = shards.stream().mapToLong(IndexContract.ShardStatus::size).sum();
        long pending = backlog == null ? 0 : backlog.pending();
        double built = shards.stream()
                .mapToDouble(IndexContract.ShardStatus::progress)
                .average()
                .orElseThrow();
        return new Part(
                column.name(),
                null,
                state(pending == 0 && shards.stream().allMatch(IndexContract.ShardStatus::ready)),
                size,
                pending == 0 ? built : built * size / (size + pending),
                shards.getFirst().method(),
                options.metric(),
                options.quantization(),
                column.options().dimensions(),
                shards,
                backlog);
    }

    private Part keywords() {
        IndexContract.ShardStatus shard =
                statuses(indexes, List.of(ShardId.ofKeywords(indexes.table()))).getFirst();
        List<String> fields =
                requireNonNull(indexes.table().definition().search()).fields();
        return new Part(
                null,
                fields,
                state(shard.ready()),
                shard.size(),
                shard.progress(),
                shard.method(),
                null,
                null,
                null,
                List.of(shard),
                null);
    }

    private List<IndexContract.ShardStatus> statuses(Indexes moment, List<ShardId> shards) {
        return Future.all(shards.stream()
                        .map(shard -> bus.call(IndexContract.STATUS, moment.target(shard)))
                        .toList())
                .await()
                .list();
    }

    private static String state(boolean ready) {
        return ready ? "ready" : "building";
    }
}
