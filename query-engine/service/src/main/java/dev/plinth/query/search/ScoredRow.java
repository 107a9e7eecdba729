package dev.plinth.query.search;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.schema.Metric;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A row's place in an answer.
 *
 * @param distance null when only keywords found it
 * @param score higher for better
 * @param share the score on a scale from 0 to 1, on which tables can be compared
 */
record ScoredRow(String key, @Nullable Float distance, double score, double share) {
    /** The BM25 score that counts as half way. */
    private static final double MIDDLING_KEYWORD_SCORE = 5;

    static ScoredRow byDistance(Metric metric, Hit hit) {
        double distance = hit.measure();
        double score = metric == Metric.COSINE || metric == Metric.IP || metric == Metric.JACCARD
                ? 1 - distance
                : 1 / (1 + distance);
        double share = switch (metric) {
            case COSINE -> (1 + score) / 2;
            case IP -> (1 + score / (1 + Math.abs(score))) / 2;
            default -> score;
        };
        return new ScoredRow(hit.key(), hit.measure(), score, Math.clamp(share, 0, 1));
    }

    static ScoredRow byKeywords(Hit hit) {
        return new ScoredRow(hit.key(), null, hit.measure(), hit.measure() / (hit.measure() + MIDDLING_KEYWORD_SCORE));
    }

    /** Reciprocal rank fusion: a row scores 1 / (k + its rank) in each ranking that has it. */
    static List<ScoredRow> fuse(List<Hit> nearest, List<Hit> matching, int k, int limit) {
        Map<String, Float> distances = nearest.stream().collect(Collectors.toMap(Hit::key, Hit::measure));
        Map<String, Double> scores = new HashMap<>();
        for (List<Hit> hits : List.of(nearest, matching)) {
            for (int index = 0; index < hits.size(); index++) {
                scores.merge(hits.get(index).key(), 1.0 / (k + index + 1), Double::sum);
            }
        }
        return scores.entrySet().stream()
                .map(row -> new ScoredRow(
                        row.getKey(),
                        distances.get(row.getKey()),
                        row.getValue(),
                        Math.min(1, row.getValue() * (k + 1) / 2)))
                .sorted(Comparator.comparingDouble(ScoredRow::score)
                        .reversed()
                        .thenComparing(ScoredRow::key, RowKeys.ORDER))
                .limit(limit)
                .toList();
    }
}
