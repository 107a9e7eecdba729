package dev.plinth.core.contract.search;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.KeywordSearch;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the vector service answers about its indexes. It knows nothing of rules: only the query engine asks.
 * All but {@link #HIGHLIGHT} are asked of one node, through {@link VectorNodes}. */
public final class IndexContract {
    public static final Endpoint<Nearest, Hits> NEAREST = Endpoint.of("vector.nearest", Nearest.class, Hits.class);
    public static final Endpoint<Matching, Hits> MATCHING = Endpoint.of("vector.matching", Matching.class, Hits.class);
    public static final Endpoint<Words, WordCounts> COUNT_WORDS =
            Endpoint.of("vector.words", Words.class, WordCounts.class);
    public static final Endpoint<Highlight, Highlights> HIGHLIGHT =
            Endpoint.of("vector.highlight", Highlight.class, Highlights.class);
    public static final Endpoint<Target, ShardStatus> STATUS =
            Endpoint.of("vector.status", Target.class, ShardStatus.class).waiting(Duration.ofSeconds(10));

    /** Answers at once; the shard goes on serving until its successor is complete. */
    public static final Endpoint<Target, Nothing> REBUILD = Endpoint.of("vector.rebuild", Target.class, Nothing.class);

    /** Answers when the vectors that are mapped from a snapshot have been read. */
    public static final Endpoint<Target, Nothing> PREWARM =
            Endpoint.of("vector.prewarm", Target.class, Nothing.class).waiting(Duration.ofMinutes(10));

    /** From a node that would like to let go of some shards, to their owners. */
    public static final Endpoint<Offer, Taken> OFFER =
            Endpoint.of("vector.offer", Offer.class, Taken.class).waiting(Duration.ofSeconds(5));

    private IndexContract() {}

    /** How far a node's copy of a shard has come, in order. */
    public enum Standing {
        /** Not even open, or still reading its rows. */
        OPENING,
        /** It answers in full, but perhaps by scanning. */
        LOADED,
        /** It has caught up and built its graph. */
        WARM;

        private static final String SHORTFALL = "notHeld";

        /** The answer of a node whose copy has not come as far as was asked. */
        public static PlinthException shortfall() {
            return ErrorCode.UNAVAILABLE
                    .because("The shard is moving to another node. Try again.")
                    .with(SHORTFALL, 1);
        }

        public static boolean isShortfall(PlinthException refusal) {
            return refusal.details().has(SHORTFALL);
        }
    }

    /**
     * A shard, as of some moment.
     *
     * @param revision of the table, so that both sides mean the same index
     * @param position the event that it must have reached
     * @param least {@code OPENING} has the node open the shard if need be, and wait for it
     */
    public record Target(ShardId shard, long revision, long position, Standing least) {}

    /**
     * How hard to look.
     *
     * @param exact true for a scan, false for the graph or the lists, null for whichever is quicker
     * @param ef the candidates that a walk of the graph keeps; null for as many as the recall needs
     * @param probes the same, for the lists that are scanned
     */
    public record Effort(
            @Nullable Boolean exact,
            @Nullable Double targetRecall,
            @Nullable Integer ef,
            @Nullable Integer probes) {
        public static final Effort EXACT = new Effort(true, null, null, null);
    }

    /** @param among the only rows to consider; null for all */
    public record Nearest(
            Target target,
            Floats vector,
            int count,
            @Nullable List<String> among,
            Effort effort) {}

    /** @param columnIds the fields to look in */
    public record Words(Target target, String query, List<Long> columnIds) {}

    /** @param counts of the whole index; none when the shard is the whole */
    public record Matching(
            Words words,
            WordCounts counts,
            int count,
            @Nullable List<String> among) {}

    /** @param leaving the sender, if it is about to stop */
    public record Offer(List<ShardId> shards, @Nullable String leaving) {}

    /** The offered shards that the node owns and has warm. */
    public record Taken(List<ShardId> warm) {}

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
     * @param method {@code exact}, {@code hnsw}, {@code ivf} or {@code bm25}
     * @param origin where its content came from: {@code database}, {@code snapshot} or {@code import}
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
            @Nullable VectorDetails vectors,
            @Nullable String problem) {}
}
