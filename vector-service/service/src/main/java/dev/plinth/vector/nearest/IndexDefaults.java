package dev.plinth.vector.nearest;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.schema.IvfOptions;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.ivf.Code;
import dev.plinth.vector.ivf.Training;

/** What Plinth chooses where a column's options are silent. {@code bench/run vectors} gives the reasons. */
final class IndexDefaults {
    static final int FEWEST_WORTH_INDEXING = 10_000;

    /** From here on, one bit for each dimension tells enough that few rows have to be measured. */
    private static final int DIMENSIONS_FOR_BITS = 256;

    private static final int MOST_LISTS_IN_ONE_LEVEL = 4_096;

    private IndexDefaults() {}

    static VectorOptions.IndexKind kind(VectorOptions options, int rows) {
        if (options.index() != VectorOptions.IndexKind.AUTO) {
            return options.index();
        }
        return rows < FEWEST_WORTH_INDEXING ? VectorOptions.IndexKind.EXACT : structure(options);
    }

    /** The kind of structure that it has, once it has one. */
    static VectorOptions.IndexKind structure(VectorOptions options) {
        if (options.index().isStructure()) {
            return options.index();
        }
        boolean possible = IvfOptions.METRICS.contains(options.metric())
                && (options.quantization() == null || IvfOptions.QUANTIZATIONS.contains(options.quantization()));
        return possible ? VectorOptions.IndexKind.IVF : VectorOptions.IndexKind.HNSW;
    }

    static Code code(VectorOptions options, int dimensions) {
        return switch (options.quantization()) {
            case null ->
                Math.min(dimensions, requireNonNullElse(options.ivf().pca(), dimensions)) < DIMENSIONS_FOR_BITS
                        ? Code.BYTES
                        : Code.BITS;
            case B1 -> Code.BITS;
            case I8 -> Code.BYTES;
            case F32, F16, BF16 -> Code.FLOATS;
        };
    }

    static float epsilon(VectorOptions options) {
        return requireNonNullElse(options.ivf().epsilon(), 1.9).floatValue();
    }

    static int lists(VectorOptions options, int rows) {
        return requireNonNullElse(options.ivf().lists(), Math.max(1, Math.min(rows / 40, (int)
                (2.5 * Math.sqrt(rows)))));
    }

    static Training.Plan plan(VectorOptions options, Code code, int lists) {
        int levels = requireNonNullElse(options.ivf().levels(), lists > MOST_LISTS_IN_ONE_LEVEL ? 2 : 1);
        return new Training.Plan(code, lists, levels, options.ivf().pca(), options.metric() == Metric.COSINE);
    }
}
