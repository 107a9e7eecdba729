package dev.plinth.core.contract.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.schema.Sharding;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PlacementTest {
    @Property(tries = 200, seed = "1")
    void everyShardHasItsCopiesOnDifferentNodesAndLoadsAreEven(
            @ForAll @IntRange(min = 1, max = 64) int shards,
            @ForAll @IntRange(min = 1, max = 3) int replicas,
            @ForAll @IntRange(min = 1, max = 9) int nodes,
            @ForAll long table) {
        List<List<String>> owners = owners(table, new Sharding(shards, replicas), names(nodes));

        int copies = Math.min(replicas, nodes);
        assertThat(owners).allSatisfy(some -> assertThat(some).hasSize(copies).doesNotHaveDuplicates());
        assertThat(names(nodes))
                .map(node -> owners.stream().filter(some -> some.contains(node)).count())
                .allMatch(load -> load <= Math.ceilDiv(shards * copies, nodes) + 2);
    }

    @Test
    void aJoinOrALossMovesLittleMoreThanThatNodesShare() {
        Sharding sharding = new Sharding(16, 2);
        int tables = 50;
        long moved = 0;
        for (long table = 0; table < tables; table++) {
            List<List<String>> before = owners(table, sharding, names(4));
            List<List<String>> after = owners(table, sharding, names(5));
            for (int shard = 0; shard < sharding.shards(); shard++) {
                moved += after.get(shard).stream()
                        .filter(Predicate.not(before.get(shard)::contains))
                        .count();
            }
        }
        double share = tables * 16 * 2 / 5.0;
        assertThat(moved / share).isBetween(0.9, 1.4);
    }

    private static List<List<String>> owners(long table, Sharding sharding, List<String> nodes) {
        return IntStream.range(0, sharding.shards())
                .mapToObj(number -> Placement.owners(new ShardId(table, 7, number), sharding, nodes))
                .toList();
    }

    private static List<String> names(int count) {
        return IntStream.range(0, count).mapToObj(number -> "vector-" + number).toList();
    }
}
