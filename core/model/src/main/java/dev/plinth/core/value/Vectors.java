package dev.plinth.core.value;

import dev.plinth.core.schema.Metric;

/** The distances between vectors, in plain Java. */
public final class Vectors {

    private static final double EARTH_RADIUS_KILOMETRES = 6_371.0088;

    private Vectors() {}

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
