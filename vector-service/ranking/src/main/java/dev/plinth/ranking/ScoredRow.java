package dev.plinth.ranking;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.schema.Metric;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A row's place in an answer.
 *
 * @param distance null when only keywords found it
 * @param score higher for better
 * @param share the score on a scale from 0 to 1, on which tables can be compared
 */
public record ScoredRow(String key, @Nullable Float distance, double score, double share) {
    public static final Comparator<ScoredRow> BEST_FIRST =
            Comparator.comparingDouble(ScoredRow::score).reversed().thenComparing(ScoredRow::key, RowKeys.ORDER);

    /** The BM25 score that counts as half way. */
    private static final double MIDDLING_KEYWORD_SCORE = 5;

    public static ScoredRow byDistance(Metric metric, Hit hit) {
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

    public static ScoredRow byKeywords(Hit hit) {
        return new ScoredRow(hit.key(), null, hit.measure(), hit.measure() / (hit.measure() + MIDDLING_KEYWORD_SCORE));
    }
}
