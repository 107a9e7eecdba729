package dev.plinth.core.value;

import dev.plinth.core.schema.Metric;
import org.jspecify.annotations.Nullable;

/** What each metric asks of a vector, and the distances themselves in plain Java. */
public final class Vectors {
    /** Keeps a sum of squares finite in single precision, however many dimensions there are. */
    private static final float LARGEST_COMPONENT = 1e15f;

    private static final double EARTH_RADIUS_KILOMETRES = 6_371.0088;

    private Vectors() {}

    /** What the vector would have to be for the metric to measure it; null when it can. */
    public static @Nullable String unmetNeed(Metric metric, float[] vector) {
        if (vector.length == 0) {
            return "a vector of at least one number";
        }
        boolean zero = true;
        for (int index = 0; index < vector.length; index++) {
            String wanted = unmetNeed(metric, index, vector[index]);
            if (wanted != null) {
                return "an array of " + wanted + " for the " + metric.apiName() + " metric (see position " + index
                        + ")";
            }
            zero &= vector[index] == 0;
        }
        return zero && metric == Metric.COSINE
                ? "a vector that is not all zeros, since the cosine metric needs a direction"
                : null;
    }

    /** The form that {@link #distance} takes: of length 1 for the cosine, and otherwise the same array. */
    public static float[] prepared(Metric metric, float[] vector) {
        if (metric != Metric.COSINE) {
            return vector;
        }
        double length = Math.sqrt(product(vector, vector));
        float[] unit = new float[vector.length];
        for (int index = 0; index < unit.length; index++) {
            unit[index] = (float) (vector[index] / length);
        }
        return unit;
    }

    /** The cosine's is half the squared distance between unit vectors, which is exactly 0 for the same direction. */
    public static float distance(Metric metric, float[] left, float[] right) {
        double distance = switch (metric) {
            case COSINE -> squares(left, right) / 2;
            case L2 -> Math.sqrt(squares(left, right));
            case L2SQ, HAMMING -> squares(left, right);
            case IP -> 1 - product(left, right);
            case L1 -> differences(left, right);
            case JACCARD -> jaccard(left, right);
            case DIVERGENCE -> divergence(left, right);
            case HAVERSINE -> haversine(left, right);
        };
        return (float) distance;
    }

    private static @Nullable String unmetNeed(Metric metric, int index, float component) {
        float size = Math.abs(component);
        return switch (metric) {
            case COSINE -> Float.isFinite(component) ? null : "finite numbers";
            case L2, L2SQ, IP, L1 -> size <= LARGEST_COMPONENT ? null : "numbers from -1e15 to 1e15";
            case HAMMING, JACCARD -> component == 0 || component == 1 ? null : "zeros and ones";
            case DIVERGENCE -> component >= 0 && size <= LARGEST_COMPONENT ? null : "numbers from 0 to 1e15";
            case HAVERSINE -> size <= (index == 0 ? 90 : 180) ? null : "a latitude and a longitude in degrees";
        };
    }

    private static double product(float[] left, float[] right) {
        double sum = 0;
        for (int index = 0; index < left.length; index++) {
            sum += (double) left[index] * right[index];
        }
        return sum;
    }

    private static double squares(float[] left, float[] right) {
        double sum = 0;
        for (int index = 0; index < left.length; index++) {
            double difference = (double) left[index] - right[index];
            sum += difference * difference;
        }
        return sum;
    }

    private static double differences(float[] left, float[] right) {
        double sum = 0;
        for (int index = 0; index < left.length; index++) {
            sum += Math.abs((double) left[index] - right[index]);
        }
        return sum;
    }

    private static double jaccard(float[] left, float[] right) {
        double differing = squares(left, right);
        return differing == 0 ? 0 : differing / (differing + product(left, right));
    }

    private static double divergence(float[] left, float[] right) {
        double sum = 0;
        for (int index = 0; index < left.length; index++) {
            double mean = ((double) left[index] + right[index]) / 2;
            sum += left[index] == 0 ? 0 : left[index] * Math.log(left[index] / mean);
            sum += right[index] == 0 ? 0 : right[index] * Math.log(right[index] / mean);
        }
        return Math.max(0, sum / 2);
    }

    private static double haversine(float[] left, float[] right) {
        double north = Math.sin(Math.toRadians((double) left[0] - right[0]) / 2);
        double east = Math.sin(Math.toRadians((double) left[1] - right[1]) / 2);
        double narrowing = Math.cos(Math.toRadians(left[0])) * Math.cos(Math.toRadians(right[0]));
        return 2 * EARTH_RADIUS_KILOMETRES * Math.asin(Math.min(1, Math.sqrt(north * north + narrowing * east * east)));
    }
}
