package dev.plinth.ranking;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.ranking.StableMatching.Pair;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class StableMatchingTest {
    /** Few distinct distances, so that most cases have ties. */
    @Property(seed = "1", tries = 500)
    void itPairsAsTakingTheNearestFreePairAgainAndAgainWould(
            @ForAll @IntRange(max = 8) int lefts,
            @ForAll @IntRange(max = 8) int rights,
            @ForAll @IntRange(max = 5) int threshold,
            @ForAll long seed) {
        Random random = new Random(seed);
        List<Pair> all = new ArrayList<>();
        for (int cell = 0; cell < lefts * rights; cell++) {
            all.add(new Pair(cell / rights, cell % rights, random.nextInt(8) == 0 ? Float.NaN : random.nextInt(5)));
        }
        List<Pair> greedy = new ArrayList<>();
        for (Pair pair :
                all.stream().sorted(Comparator.comparingDouble(Pair::distance)).toList()) {
            if (pair.distance() <= threshold
                    && greedy.stream()
                            .noneMatch(taken -> taken.left() == pair.left() || taken.right() == pair.right())) {
                greedy.add(pair);
            }
        }

        assertThat(StableMatching.of(
                        lefts,
                        rights,
                        (left, right) -> all.get(left * rights + right).distance(),
                        threshold))
                .isEqualTo(greedy);
    }
}
