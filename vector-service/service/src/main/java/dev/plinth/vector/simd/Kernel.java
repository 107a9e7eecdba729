package dev.plinth.vector.simd;

import dev.plinth.core.schema.Metric;

/** What native code computes for a pair of vectors. */
public enum Kernel {
    SQUARES(0),
    PRODUCT(1),
    DIFFERENCES(2),
    HAMMING(3),
    JACCARD(4),
    DIVERGENCE(5),
    HAVERSINE(6);

    private final int code;

    Kernel(int code) {
        this.code = code;
    }

    /** The one that orders full-precision vectors as the metric does. */
    public static Kernel of(Metric metric) {
        return switch (metric) {
            case COSINE, L2, L2SQ, HAMMING -> SQUARES;
            case IP -> PRODUCT;
            case L1 -> DIFFERENCES;
            case JACCARD -> JACCARD;
            case DIVERGENCE -> DIVERGENCE;
            case HAVERSINE -> HAVERSINE;
        };
    }

    /** Its number in {@code graph.cpp}. */
    public int code() {
        return code;
    }
}
