package dev.plinth.ranking;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Maximal marginal relevance: after the nearest hit, each pick is near the query and far from those before it. */
public final class MaximalMarginalRelevance {
    private MaximalMarginalRelevance() {}

    /** @param hits nearest first */
    public static List<Hit> pick(
            List<Hit> hits, Map<String, float[]> vectors, Metric metric, double lambda, int count) {
        List<Candidate> left = new ArrayList<>();
        for (Hit hit : hits) {
            float[] vector = vectors.get(hit.key());
            if (vector != null && (left.isEmpty() || left.getFirst().vector.length == vector.length)) {
                left.add(new Candidate(hit, Vectors.prepared(metric, vector)));
            }
        }
        List<Hit> picked = new ArrayList<>();
        while (picked.size() < count && !left.isEmpty()) {
            Candidate next = picked.isEmpty()
                    ? left.getFirst()
                    : Collections.max(
                            left,
                            Comparator.comparingDouble(
                                    candidate -> (1 - lambda) * candidate.apart - lambda * candidate.hit.measure()));
            left.remove(next);
            picked.add(next.hit);
            left.forEach(
                    other -> other.apart = Math.min(other.apart, Vectors.distance(metric, next.vector, other.vector)));
        }
        return picked;
    }

    private static final class Candidate {
        final Hit hit;
        final float[] vector;

        /** Its distance from the nearest of the picks so far. */
        double apart = Double.MAX_VALUE;

        Candidate(Hit hit, float[] vector) {
            this.hit = hit;
            this.vector = vector;
        }
    }
}
