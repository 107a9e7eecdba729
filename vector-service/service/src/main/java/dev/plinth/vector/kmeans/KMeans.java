package dev.plinth.vector.kmeans;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Lloyd's algorithm, a step at a time, so that its caller decides when to stop and how to find a nearest centre. */
public final class KMeans {
    private KMeans() {}

    /**
     * The number of each point's centre, found on every core.
     *
     * @param points may be a view that makes each point when it is asked for; several threads read it
     */
    public static int[] assign(List<float[]> points, ToIntFunction<float[]> nearestCentre) {
        return IntStream.range(0, points.size())
                .parallel()
                .map(point -> nearestCentre.applyAsInt(points.get(point)))
                .toArray();
    }

    /**
     * The mean of each centre's points. A centre that has none moves onto a point, so that it may win some.
     *
     * @param spherical whether the means are scaled to length 1, as suits cosine distance
     */
    public static List<float[]> means(List<float[]> points, int[] assigned, int centres, boolean spherical) {
        double[][] sums = new double[centres][points.getFirst().length];
        int[] sizes = new int[centres];
        for (int point = 0; point < assigned.length; point++) {
            float[] vector = points.get(point);
            double[] sum = sums[assigned[point]];
            for (int index = 0; index < sum.length; index++) {
                sum[index] += vector[index];
            }
            sizes[assigned[point]]++;
        }
        // A point drawn at random most likely lies in a crowded cluster, which is then split.
        Random random = new Random(Arrays.hashCode(sizes));
        return IntStream.range(0, centres)
                .mapToObj(centre -> sizes[centre] == 0
                        ? points.get(random.nextInt(points.size()))
                        : mean(sums[centre], sizes[centre], spherical))
                .toList();
    }

    private static float[] mean(double[] sum, int size, boolean spherical) {
        double length = spherical
                ? Math.sqrt(Arrays.stream(sum).map(part -> part * part).sum())
                : 0;
        double divisor = length > 0 ? length : size;
        float[] mean = new float[sum.length];
        for (int index = 0; index < mean.length; index++) {
            mean[index] = (float) (sum[index] / divisor);
        }
        return mean;
    }
}
