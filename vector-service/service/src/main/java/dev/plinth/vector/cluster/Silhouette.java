package dev.plinth.vector.cluster;

import dev.plinth.core.contract.clusters.Assignment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * From -1 to 1, how much nearer a point is to the rest of its cluster than to the next one, on average. Noise is left
 * out. Of many points only some are scored, but each against all the others, so that small clusters count fairly.
 */
final class Silhouette {
    private static final int FEWEST_SCORED = 200;
    private static final int MOST_SCORED = 2_000;
    private static final long USUAL_WORK = 2_000_000_000L;
    private static final int POINTS_BETWEEN_CHECKS = 50;

    private final List<float[]> points;
    private final DistanceFunction distance;
    private final int[] labels;
    private final int[] clustered;
    private final int[] sizes;

    /** @param distance of the points */
    Silhouette(List<float[]> points, DistanceFunction distance, Grouping grouping) {
        this.points = points;
        this.distance = distance;
        this.labels = grouping.labels();
        this.clustered = IntStream.range(0, labels.length)
                .filter(point -> labels[point] != Assignment.NOISE)
                .toArray();
        this.sizes = new int[grouping.centres().size()];
        Arrays.stream(clustered).forEach(point -> sizes[labels[point]]++);
    }

    /** Null with fewer than two clusters. */
    @Nullable
    Double mean(Random random, FitDeadline deadline) {
        if (Arrays.stream(sizes).filter(size -> size > 0).count() < 2) {
            return null;
        }
        List<Integer> shuffled =
                new ArrayList<>(Arrays.stream(clustered).boxed().toList());
        Collections.shuffle(shuffled, random);
        long cost = (long) clustered.length * points.getFirst().length;
        int count = Math.min(clustered.length, Math.clamp(USUAL_WORK / cost, FEWEST_SCORED, MOST_SCORED));
        double sum = 0;
        for (int from = 0; from < count; from += POINTS_BETWEEN_CHECKS) {
            deadline.check();
            List<Integer> some = shuffled.subList(from, Math.min(count, from + POINTS_BETWEEN_CHECKS));
            sum += Arrays.stream(some.parallelStream().mapToDouble(this::of).toArray())
                    .sum();
        }
        return sum / count;
    }

    private double of(int point) {
        int own = labels[point];
        if (sizes[own] == 1) {
            return 0;
        }
        float[] distances = distance.from(points.get(point), clustered);
        double[] sums = new double[sizes.length];
        for (int index = 0; index < distances.length; index++) {
            sums[labels[clustered[index]]] += distances[index];
        }
        double inside = sums[own] / (sizes[own] - 1);
        double outside = IntStream.range(0, sizes.length)
                .filter(cluster -> cluster != own && sizes[cluster] > 0)
                .mapToDouble(cluster -> sums[cluster] / sizes[cluster])
                .min()
                .orElseThrow();
        return inside == outside ? 0 : (outside - inside) / Math.max(inside, outside);
    }
}
