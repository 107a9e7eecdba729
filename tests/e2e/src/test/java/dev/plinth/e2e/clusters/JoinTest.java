package dev.plinth.e2e.clusters;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.TestServer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The join and the distances on many rows. The rules and refusals are in the scenario {@code comparisons.txt}. */
class JoinTest {
    private final TestServer server = TestServer.shared();
    private final Points points = Points.create(server.adminInNewDatabase(), "l2");

    private record Pair(int left, int right, float distance) {}

    /** Points on a small grid, so that many distances are equal. */
    @Test
    void pairsAsTakingTheNearestFreePairWould() {
        Random random = new Random(3);
        List<double[]> vectors = Stream.generate(() -> new double[] {random.nextInt(12), random.nextInt(12)})
                .limit(120)
                .toList();
        points.load(vectors);

        for (int round = 0; round < 12; round++) {
            int lastLeft = 1 + random.nextInt(120);
            int firstRight = 1 + random.nextInt(120);
            float threshold = round % 2 == 0 ? 100 : random.nextInt(4);
            JsonNode joined = points.admin()
                    .post(
                            Points.PATH + "/join",
                            Map.of(
                                    "filter",
                                    "id <= " + lastLeft,
                                    "with",
                                    Map.of("filter", "id >= " + firstRight),
                                    "threshold",
                                    threshold))
                    .ok();

            assertThat(joined.path("pairs")
                            .valueStream()
                            .map(pair -> new Pair(
                                    pair.at("/left/id").asInt(),
                                    pair.at("/right/id").asInt(),
                                    pair.path("distance").floatValue())))
                    .containsExactlyElementsOf(greedy(vectors, lastLeft, firstRight, threshold));
            assertThat(joined.at("/unmatched/left").size()
                            + joined.path("count").asInt())
                    .isEqualTo(lastLeft);
        }
    }

    @Test
    void tooMuchIsRefused() {
        points.load(Collections.nCopies(1_001, new double[] {1}));

        points.admin().post(Points.PATH + "/distances", "{}").expectError(400, "LIMIT_EXCEEDED", "At most 1000");
    }

    private static List<Pair> greedy(List<double[]> vectors, int lastLeft, int firstRight, float threshold) {
        List<Pair> all = new ArrayList<>();
        for (int left = 1; left <= lastLeft; left++) {
            for (int right = firstRight; right <= vectors.size(); right++) {
                all.add(new Pair(left, right, (float) Points.distance(vectors.get(left - 1), vectors.get(right - 1))));
            }
        }
        all.sort(Comparator.comparingDouble(Pair::distance));
        List<Pair> taken = new ArrayList<>();
        for (Pair pair : all) {
            if (pair.left() != pair.right()
                    && pair.distance() <= threshold
                    && taken.stream()
                            .noneMatch(other -> other.left() == pair.left() || other.right() == pair.right())) {
                taken.add(pair);
            }
        }
        return taken;
    }
}
