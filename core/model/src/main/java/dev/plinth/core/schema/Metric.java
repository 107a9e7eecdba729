package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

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

    /** Keeps a sum of squares finite in single precision, however many dimensions there are. */
    private static final float LARGEST_COMPONENT = 1e15f;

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

    /** What the vector would have to be for this metric to measure it; null when it can. */
    public @Nullable String unmetNeed(float[] vector) {
        if (vector.length == 0) {
            return "a vector of at least one number";
        }
        boolean zero = true;
        for (int index = 0; index < vector.length; index++) {
            String wanted = unmetNeed(index, vector[index]);
            if (wanted != null) {
                return "an array of " + wanted + " for the " + apiName() + " metric (see position " + index + ")";
            }
            zero &= vector[index] == 0;
        }
        return zero && this == COSINE
                ? "a vector that is not all zeros, since the cosine metric needs a direction"
                : null;
    }

    private @Nullable String unmetNeed(int index, float component) {
        float size = Math.abs(component);
        return switch (this) {
            case COSINE -> Float.isFinite(component) ? null : "finite numbers";
            case L2, L2SQ, IP, L1 -> size <= LARGEST_COMPONENT ? null : "numbers from -1e15 to 1e15";
            case HAMMING, JACCARD -> component == 0 || component == 1 ? null : "zeros and ones";
            case DIVERGENCE -> component >= 0 && size <= LARGEST_COMPONENT ? null : "numbers from 0 to 1e15";
            case HAVERSINE -> size <= (index == 0 ? 90 : 180) ? null : "a latitude and a longitude in degrees";
        };
    }
}
