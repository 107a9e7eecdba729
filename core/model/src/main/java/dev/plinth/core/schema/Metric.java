package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;

/** How the distance between two vectors is measured. Lower is always nearer. */
public enum Metric {
    /** One minus the cosine of the angle between them. */
    COSINE,
    L2,
    L2SQ,
    /** One minus the dot product. */
    IP,
    L1,
    /** The number of differing components, each of which is 0 or 1. */
    HAMMING,
    /** One minus the share of ones in common. */
    JACCARD,
    /** The Jensen-Shannon divergence of two distributions. */
    DIVERGENCE,
    /** Kilometres over the Earth between two points of latitude and longitude, in degrees. */
    HAVERSINE;

    @JsonValue
    public String apiName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The forms in which a graph can hold vectors for this metric, the default first. */
    public List<Quantization> quantizations() {
        return switch (this) {
            case COSINE ->
                List.of(Quantization.I8, Quantization.F32, Quantization.F16, Quantization.BF16, Quantization.B1);
            case L2, L2SQ, IP, L1 ->
                List.of(Quantization.F16, Quantization.F32, Quantization.BF16, Quantization.I8, Quantization.B1);
            case HAMMING, JACCARD -> List.of(Quantization.B1);
            case DIVERGENCE -> List.of(Quantization.F32, Quantization.F16, Quantization.BF16);
            case HAVERSINE -> List.of(Quantization.F32);
        };
    }
}
