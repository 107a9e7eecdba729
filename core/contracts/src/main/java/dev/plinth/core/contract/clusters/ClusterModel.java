package dev.plinth.core.contract.clusters;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a clustering has learned, which is all that it needs to place any vector. Its vectors are prepared for the metric.
 *
 * @param centres one for each cluster, in the order of their numbers
 * @param anchors none when a vector simply joins the nearest centre
 */
public record ClusterModel(Metric metric, List<Floats> centres, List<Anchor> anchors) {
    /** In the centres, and likewise in the anchors. */
    public static final int MOST_NUMBERS = 4_000_000;

    /** A row of the sample. A vector that is nearest to it, and within its reach, joins its cluster. */
    public record Anchor(Floats vector, int cluster, float reach) {}

    public int dimensions() {
        return (anchors.isEmpty() ? centres.getFirst() : anchors.getFirst().vector()).values().length;
    }

    /** How many numbers an assignment compares. */
    public int cost() {
        return dimensions() * (anchors.isEmpty() ? centres.size() : anchors.size());
    }

    /** Empty for a vector that this model cannot measure. */
    public Optional<Assignment> place(float[] given) {
        if (given.length != dimensions() || metric.unmetNeed(given) != null) {
            return Optional.empty();
        }
        float[] vector = Vectors.prepared(metric, given);
        if (anchors.isEmpty()) {
            return Optional.of(within(nearest(centres, Function.identity(), vector), vector));
        }
        Anchor anchor = anchors.get(nearest(anchors, Anchor::vector, vector));
        return Optional.of(
                distance(anchor.vector(), vector) <= anchor.reach()
                        ? within(anchor.cluster(), vector)
                        : Assignment.NOWHERE);
    }

    /** For a prepared vector whose cluster is known. */
    public Assignment within(int cluster, float[] vector) {
        return cluster == Assignment.NOISE
                ? Assignment.NOWHERE
                : new Assignment(cluster, distance(centres.get(cluster), vector));
    }

    private <T> int nearest(List<T> candidates, Function<T, Floats> vectorOf, float[] vector) {
        int nearest = 0;
        float least = Float.POSITIVE_INFINITY;
        for (int index = 0; index < candidates.size(); index++) {
            float distance = distance(vectorOf.apply(candidates.get(index)), vector);
            if (distance < least) {
                nearest = index;
                least = distance;
            }
        }
        return nearest;
    }

    private float distance(Floats known, float[] vector) {
        return Vectors.distance(metric, known.values(), vector);
    }
}
