package dev.plinth.core.schema;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How a vector column is searched and filled.
 *
 * @param quantization null for what suits the index
 * @param m the neighbours that a graph keeps for each vector
 * @param efConstruction the candidates that it considers when it chooses them
 * @param targetRecall the share of the true neighbours that a search should find
 * @param embed null when the column's values are given
 */
public record VectorOptions(
        Metric metric,
        @Nullable Quantization quantization,
        IndexKind index,
        int m,
        int efConstruction,
        IvfOptions ivf,
        int shards,
        int replicas,
        double targetRecall,
        @Nullable Embed embed) {

    public static final VectorOptions DEFAULT =
            new VectorOptions(Metric.COSINE, null, IndexKind.AUTO, 16, 128, IvfOptions.DEFAULT, 1, 2, 0.95, null);

    public VectorOptions {
        replicas = new Sharding(shards, replicas).replicas();
    }

    public enum IndexKind {
        /** A scan while the table is small, and then whichever suits it. */
        AUTO,
        EXACT,
        HNSW,
        IVF;

        public boolean isStructure() {
            return this == HNSW || this == IVF;
        }

        @JsonValue
        public String apiName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Fills the column in the background with the embedding of the text in other columns. */
    public record Embed(List<String> from, String model) {
        /** The model that comes with Plinth. */
        public static final String LOCAL = "local";

        public static final int LOCAL_DIMENSIONS = 384;

        public Embed {
            from = List.copyOf(from);
        }
    }

    public static VectorOptions of(Column column) {
        return requireNonNullElse(column.options().vector(), DEFAULT);
    }

    public VectorOptions withEmbed(@Nullable Embed newEmbed) {
        return new VectorOptions(
                metric, quantization, index, m, efConstruction, ivf, shards, replicas, targetRecall, newEmbed);
    }

    public Sharding sharding() {
        return new Sharding(shards, replicas);
    }
}
