package dev.plinth.vector.cluster;

import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.clusters.FitContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.schema.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What an algorithm makes of some points.
 *
 * @param labels the cluster of each point, or {@link Assignment#NOISE}
 * @param reaches for each cluster, how far from one of its points a new one may lie; none if there is no such bound
 */
record Grouping(int[] labels, List<float[]> centres, List<Float> reaches, FitContract.Quality quality) {
    /** The same clusters, numbered from the largest. */
    Grouping largestFirst() {
        int[] sizes = new int[centres.size()];
        Arrays.stream(labels).filter(label -> label != Assignment.NOISE).forEach(label -> sizes[label]++);
        List<Integer> order = IntStream.range(0, sizes.length)
                .boxed()
                .sorted(Comparator.comparingInt(cluster -> -sizes[cluster]))
                .toList();
        int[] numbers = new int[sizes.length];
        for (int number = 0; number < numbers.length; number++) {
            numbers[order.get(number)] = number;
        }
        return new Grouping(
                Arrays.stream(labels)
                        .map(label -> label == Assignment.NOISE ? label : numbers[label])
                        .toArray(),
                order.stream().map(centres::get).toList(),
                reaches.isEmpty() ? reaches : order.stream().map(reaches::get).toList(),
                quality);
    }

    ClusterModel model(Metric metric, List<float[]> points) {
        List<ClusterModel.Anchor> anchors = new ArrayList<>();
        if (centres.isEmpty() || !reaches.isEmpty()) {
            for (int point = 0; point < labels.length; point++) {
                int label = labels[point];
                anchors.add(new ClusterModel.Anchor(
                        new Floats(points.get(point)), label, label == Assignment.NOISE ? 0 : reaches.get(label)));
            }
        }
        return new ClusterModel(metric, centres.stream().map(Floats::new).toList(), anchors);
    }
}
