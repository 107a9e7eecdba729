package dev.plinth.ranking;

import dev.plinth.core.contract.search.Hit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Merges a ranking by vector and one by keywords. A row scores 1 / (k + its rank) in each ranking that has it. */
public final class ReciprocalRankFusion {
    private ReciprocalRankFusion() {}

    public static List<ScoredRow> fuse(List<Hit> nearest, List<Hit> matching, int k, int limit) {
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
                .sorted(ScoredRow.BEST_FIRST)
                .limit(limit)
                .toList();
    }
}
