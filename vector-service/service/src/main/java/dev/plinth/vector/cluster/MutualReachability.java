package dev.plinth.vector.cluster;

import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.FitContract;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * The first half of HDBSCAN (Campello, Moulavi and Sander, 2013): the minimum spanning tree under mutual reachability
 * distance. No edge is shorter than the core distance of either end, so points in sparse regions join late.
 */
final class MutualReachability {
    private static final int POINTS_BETWEEN_CHECKS = 256;

    private final List<float[]> points;
    private final DistanceFunction distance;
    private final FitDeadline deadline;

    /** @param distance of the points */
    MutualReachability(List<float[]> points, DistanceFunction distance, FitDeadline deadline) {
        this.points = points;
        this.distance = distance;
        this.deadline = deadline;
    }

    /** A cluster may have any shape, so its centre is its densest point and not the mean. */
    Grouping group(Algorithm.Hdbscan options) {
        float[] cores = coreDistances(options.minSamples());
        List<CondensedTree.Cluster> clusters =
                CondensedTree.lastingClusters(points.size(), spanningTree(cores), options.minClusterSize());
        int[] labels = new int[points.size()];
        Arrays.fill(labels, Assignment.NOISE);
        List<float[]> centres = new ArrayList<>();
        for (CondensedTree.Cluster cluster : clusters) {
            cluster.points().forEach(point -> labels[point] = centres.size());
            centres.add(
                    points.get(Collections.min(cluster.points(), Comparator.comparingDouble(point -> cores[point]))));
        }
        return new Grouping(
                labels,
                centres,
                clusters.stream().map(CondensedTree.Cluster::reach).toList(),
                new FitContract.Quality(null, null, null, null));
    }

    /** The core distances: from each point to its k-th nearest neighbour, counting the point itself. */
    private float[] coreDistances(int count) {
        float[] cores = new float[points.size()];
        for (int from = 0; from < cores.length; from += POINTS_BETWEEN_CHECKS) {
            deadline.check();
            IntStream.range(from, Math.min(cores.length, from + POINTS_BETWEEN_CHECKS))
                    .parallel()
                    .forEach(point -> cores[point] = smallest(distance.from(points.get(point)), count));
        }
        return cores;
    }

    /** Prim's algorithm, which needs no table of distances. */
    private List<CondensedTree.Link> spanningTree(float[] cores) {
        float[] lengths = new float[cores.length];
        Arrays.fill(lengths, Float.POSITIVE_INFINITY);
        int[] anchors = new int[cores.length];
        int[] outside = IntStream.range(1, cores.length).toArray();
        List<CondensedTree.Link> links = new ArrayList<>();
        for (int newest = 0; outside.length > 0; ) {
            deadline.check();
            float[] distances = distance.from(points.get(newest), outside);
            int nearest = 0;
            for (int index = 0; index < outside.length; index++) {
                int point = outside[index];
                float length = Math.max(distances[index], Math.max(cores[newest], cores[point]));
                if (length < lengths[point]) {
                    lengths[point] = length;
                    anchors[point] = newest;
                }
                nearest = lengths[point] < lengths[outside[nearest]] ? index : nearest;
            }
            newest = outside[nearest];
            links.add(new CondensedTree.Link(anchors[newest], newest, lengths[newest]));
            outside = without(outside, nearest);
        }
        return links;
    }

    private static int[] without(int[] items, int index) {
        int[] rest = Arrays.copyOf(items, items.length - 1);
        System.arraycopy(items, index + 1, rest, index, rest.length - index);
        return rest;
    }

    /** @param rank from 1 */
    private static float smallest(float[] values, int rank) {
        PriorityQueue<Float> least = new PriorityQueue<>(Comparator.reverseOrder());
        for (float value : values) {
            if (least.size() < rank) {
                least.add(value);
            } else if (value < least.element()) {
                least.remove();
                least.add(value);
            }
        }
        return least.element();
    }
}
