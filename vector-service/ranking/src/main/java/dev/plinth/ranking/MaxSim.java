package dev.plinth.ranking;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.util.List;

/**
 * The late-interaction score. A record holds many vectors, one for each token or passage. Each vector of the query takes
 * its best match among them, and the record scores the sum.
 */
public final class MaxSim {
    private MaxSim() {}

    /** Both lists have at least one vector, {@linkplain Vectors#prepared prepared} for the metric. */
    public static ScoredRow score(ScoredRow candidate, Metric metric, List<float[]> queries, List<float[]> vectors) {
        double sum = 0;
        for (float[] query : queries) {
            float nearest = Float.POSITIVE_INFINITY;
            for (float[] vector : vectors) {
                nearest = Math.min(nearest, Vectors.distance(metric, query, vector));
            }
            sum += 1 - nearest;
        }
        Hit average = new Hit(candidate.key(), (float) (1 - sum / queries.size()));
        return new ScoredRow(
                candidate.key(),
                candidate.distance(),
                sum,
                ScoredRow.byDistance(metric, average).share());
    }
}
