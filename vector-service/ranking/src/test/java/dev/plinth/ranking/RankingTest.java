package dev.plinth.ranking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.schema.Metric;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RankingTest {
    private static final Map<String, float[]> POINTS =
            Map.of("near", new float[] {1, 0}, "twin", new float[] {1.1f, 0}, "other", new float[] {-2, 0});
    private static final List<Hit> FROM_ORIGIN =
            List.of(new Hit("near", 1), new Hit("twin", 1.1f), new Hit("other", 2));

    @Test
    void aRowInBothRankingsBeatsTheFirstOfEither() {
        List<Hit> nearest = List.of(new Hit("1", 0.1f), new Hit("2", 0.2f));
        List<Hit> matching = List.of(new Hit("3", 9), new Hit("2", 4));

        assertThat(ReciprocalRankFusion.fuse(nearest, matching, 2, 10))
                .extracting(ScoredRow::key, ScoredRow::distance, ScoredRow::score)
                .containsExactly(tuple("2", 0.2f, 0.5), tuple("1", 0.1f, 1.0 / 3), tuple("3", null, 1.0 / 3));
    }

    @Test
    void equalScoresAreOrderedByKeyAndCutAtTheLimit() {
        assertThat(ReciprocalRankFusion.fuse(List.of(new Hit("10", 0)), List.of(new Hit("9", 1)), 60, 1))
                .extracting(ScoredRow::key)
                .containsExactly("9");
    }

    @Test
    void diversityPassesOverANearDuplicate() {
        assertThat(MaximalMarginalRelevance.pick(FROM_ORIGIN, POINTS, Metric.L2, 0.5, 2))
                .extracting(Hit::key)
                .containsExactly("near", "other");
    }

    @Test
    void aLambdaOfOneKeepsTheOrderOfDistance() {
        assertThat(MaximalMarginalRelevance.pick(FROM_ORIGIN, POINTS, Metric.L2, 1, 5))
                .isEqualTo(FROM_ORIGIN);
    }

    @Test
    void aHitWhoseVectorIsGoneIsNotPicked() {
        assertThat(MaximalMarginalRelevance.pick(FROM_ORIGIN, Map.of("twin", POINTS.get("twin")), Metric.L2, 0.5, 3))
                .extracting(Hit::key)
                .containsExactly("twin");
    }

    @Test
    void maxSimSumsTheBestMatchOfEachQueryVector() {
        List<float[]> queries = List.of(new float[] {1, 0}, new float[] {0, 1});
        List<float[]> passages = List.of(new float[] {1, 0}, new float[] {0.6f, 0.8f}, new float[] {-1, 0});

        ScoredRow scored = MaxSim.score(new ScoredRow("1", 0.3f, 0, 0), Metric.COSINE, queries, passages);

        assertThat(scored.score()).isCloseTo(1.8, within(1e-6));
        assertThat(scored.share()).isCloseTo(0.95, within(1e-6));
        assertThat(scored.distance()).isEqualTo(0.3f);
    }
}
