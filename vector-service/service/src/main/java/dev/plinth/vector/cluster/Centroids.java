package dev.plinth.vector.cluster;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.FitContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import dev.plinth.vector.kmeans.KMeans;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** k-means, whole or in mini-batches. For the cosine, points and centres are of length 1. */
final class Centroids {
    /** A mini-batch run starts from this many times as many points as it has centres, or as a batch holds. */
    private static final int START_FACTOR = 3;

    private final List<float[]> points;
    private final boolean spherical;
    private final Random random;
    private final FitDeadline deadline;

    Centroids(List<float[]> points, Metric metric, Random random, FitDeadline deadline) {
        this.points = points;
        this.spherical = metric == Metric.COSINE;
        this.random = random;
        this.deadline = deadline;
    }

    Grouping whole(Algorithm.KMeans options) {
        return bestOf(options.restarts(), () -> {
            List<float[]> centres = start(points, options.k());
            int[] labels = assign(points, centres);
            int iterations = 0;
            boolean settled = false;
            while (!settled && iterations < options.iterations()) {
                int[] before = labels;
                centres = KMeans.means(points, before, options.k(), spherical);
                labels = assign(points, centres);
                settled = Arrays.equals(before, labels);
                iterations++;
            }
            return grouping(centres, labels, iterations, settled);
        });
    }

    /** Each centre is the mean of all the points that it has won, in any batch. */
    Grouping inBatches(Algorithm.MiniBatch options) {
        return bestOf(options.restarts(), () -> {
            int k = options.k();
            List<float[]> means = new ArrayList<>(start(draw(START_FACTOR * Math.max(k, options.batchSize())), k));
            long[] won = new long[k];
            for (int iteration = 0; iteration < options.iterations(); iteration++) {
                List<float[]> batch = draw(options.batchSize());
                int[] labels = assign(batch, asCentres(means));
                List<float[]> ofBatch = KMeans.means(batch, labels, k, false);
                int[] sizes = new int[k];
                Arrays.stream(labels).forEach(label -> sizes[label]++);
                for (int centre = 0; centre < k; centre++) {
                    if (sizes[centre] > 0) {
                        won[centre] += sizes[centre];
                        means.set(
                                centre,
                                towards(means.get(centre), ofBatch.get(centre), (double) sizes[centre] / won[centre]));
                    }
                }
            }
            List<float[]> centres = asCentres(means);
            return grouping(centres, assign(points, centres), options.iterations(), null);
        });
    }

    private static Grouping bestOf(int runs, Supplier<Grouping> run) {
        return Stream.generate(run)
                .limit(runs)
                .min(Comparator.comparingDouble(
                        grouping -> requireNonNull(grouping.quality().inertia())))
                .orElseThrow();
    }

    private List<float[]> start(List<float[]> some, int k) {
        List<float[]> centres = KMeansPlusPlus.of(some, k, random, deadline);
        if (centres.size() == k) {
            return centres;
        }
        if (some.size() < points.size()) {
            return start(points, k);
        }
        throw ErrorCode.INVALID_REQUEST.because(
                "k is " + k + ", but the number of different vectors in the sample is " + centres.size() + ".");
    }

    private int[] assign(List<float[]> some, List<float[]> centres) {
        deadline.check();
        try (DistanceFunction distance = new DistanceFunction(Metric.L2SQ, centres)) {
            return KMeans.assign(some, distance::nearestTo);
        }
    }

    private List<float[]> draw(int count) {
        return count >= points.size()
                ? points
                : random.ints(count, 0, points.size()).mapToObj(points::get).toList();
    }

    /** Opposite points can cancel out, and leave a mean with no direction. */
    private List<float[]> asCentres(List<float[]> means) {
        return means.stream()
                .map(mean -> spherical && Metric.COSINE.unmetNeed(mean) == null
                        ? Vectors.prepared(Metric.COSINE, mean)
                        : mean)
                .toList();
    }

    private Grouping grouping(List<float[]> centres, int[] labels, int iterations, @Nullable Boolean converged) {
        double inertia = IntStream.range(0, labels.length)
                .mapToDouble(point -> Vectors.distance(Metric.L2SQ, points.get(point), centres.get(labels[point])))
                .sum();
        return new Grouping(labels, centres, List.of(), new FitContract.Quality(inertia, null, iterations, converged));
    }

    private static float[] towards(float[] from, float[] to, double share) {
        float[] moved = new float[from.length];
        for (int index = 0; index < moved.length; index++) {
            moved[index] = (float) (from[index] + share * (to[index] - from[index]));
        }
        return moved;
    }
}
