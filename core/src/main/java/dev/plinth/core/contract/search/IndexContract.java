package dev.plinth.core.contract.search;

import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.schema.KeywordSearch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the vector service answers about its indexes. It knows nothing of rules: only the query engine asks. */
public final class IndexContract {
    public static final Endpoint<Nearest, Hits> NEAREST = Endpoint.of("vector.nearest", Nearest.class, Hits.class);
    public static final Endpoint<Matching, Hits> MATCHING = Endpoint.of("vector.matching", Matching.class, Hits.class);
    public static final Endpoint<Highlight, Highlights> HIGHLIGHT =
            Endpoint.of("vector.highlight", Highlight.class, Highlights.class);
    public static final Endpoint<Target, ShardStatus> STATUS =
            Endpoint.of("vector.status", Target.class, ShardStatus.class);

    /** Answers at once; the shard goes on serving until its successor is complete. */
    public static final Endpoint<Target, Nothing> REBUILD = Endpoint.of("vector.rebuild", Target.class, Nothing.class);

    private IndexContract() {}

    /**
     * A shard, as of some moment.
     *
     * @param revision of the table, so that both sides mean the same index
     * @param position the event that it must have reached
     */
    public record Target(ShardId shard, long revision, long position) {}

    /**
     * How hard to look.
     *
     * @param exact true for a scan, false for the graph, null for whichever is quicker
     * @param ef the candidates that a walk of the graph keeps; null for as many as the recall needs
     */
    public record Effort(
            @Nullable Boolean exact,
            @Nullable Double targetRecall,
            @Nullable Integer ef) {
        public static final Effort USUAL = new Effort(null, null, null);
    }

    /** @param among the only rows to consider; null for all */
    public record Nearest(
            Target target,
            Floats vector,
            int count,
            @Nullable List<String> among,
            Effort effort) {}

    /** @param columnIds the fields to look in */
    public record Matching(
            Target target,
            String query,
            List<Long> columnIds,
            int count,
            @Nullable List<String> among) {}

    /** Best first. There are fewer than were asked for only when there are no more. */
    public record Hits(List<Hit> hits) {}

    public record Highlight(KeywordSearch.Language language, String query, List<String> texts) {}

    /** For each text, its best passages as HTML; empty where nothing matches. */
    public record Highlights(List<String> passages) {}

    /**
     * What a shard holds.
     *
     * @param ready whether it has caught up and has nothing left to build
     * @param size its rows
     * @param method {@code exact}, {@code hnsw} or {@code bm25}
     * @param origin where its content came from: {@code database} or {@code snapshot}
     * @param simd the instruction set that it measures vectors with
     * @param problem what keeps it from working as it should
     */
    public record ShardStatus(
            boolean ready,
            long size,
            double progress,
            long position,
            @Nullable String method,
            @Nullable String origin,
            @Nullable String simd,
            @Nullable String problem) {}
}
