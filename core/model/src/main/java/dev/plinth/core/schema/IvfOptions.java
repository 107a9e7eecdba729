package dev.plinth.core.schema;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a partitioned index is made. Null leaves a choice to Plinth.
 *
 * @param levels 1, or 2 for lists that are grouped
 * @param pca the dimensions that codes keep
 * @param epsilon the standard deviations by which a row may be nearer than its code says, and still be measured
 */
public record IvfOptions(
        @Nullable Integer lists,
        @Nullable Integer levels,
        @Nullable Integer pca,
        @Nullable Double epsilon) {
    public static final IvfOptions DEFAULT = new IvfOptions(null, null, null, null);

    public static final List<Metric> METRICS = List.of(Metric.COSINE, Metric.L2, Metric.L2SQ, Metric.IP);

    /** Flat, 8-bit and RaBitQ codes. */
    public static final List<Quantization> QUANTIZATIONS = List.of(Quantization.F32, Quantization.I8, Quantization.B1);
}
