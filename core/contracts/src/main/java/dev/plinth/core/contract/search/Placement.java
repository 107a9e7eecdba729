package dev.plinth.core.contract.search;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.plinth.core.schema.Sharding;
import dev.plinth.core.value.Digests;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which nodes should hold each shard of one index. It uses rendezvous hashing with bounded loads, so that a join or a
 * loss moves few shards. It is a pure function of the nodes' names, so every process computes it alone.
 */
public final class Placement {
    private static final LoadingCache<Question, Placement> KNOWN =
            Caffeine.newBuilder().maximumSize(10_000).executor(Runnable::run).build(Placement::new);

    private final List<List<String>> owners;

    private record Question(long tableId, long columnId, Sharding sharding, List<String> nodes) {}

    private record Score(int shard, String node, long drawn) {}

    private Placement(Question question) {
        int shards = question.sharding().shards();
        int copies = Math.min(question.sharding().replicas(), question.nodes().size());
        List<List<String>> chosen =
                Stream.<List<String>>generate(ArrayList::new).limit(shards).toList();
        Map<String, Integer> loads = new HashMap<>();
        List<Score> scores = scores(question);
        int all = shards * copies;
        // The last round ignores the load bound. It is for a shard that every node with room already holds.
        for (int room : List.of(
                all / question.nodes().size(),
                Math.ceilDiv(all, question.nodes().size()),
                all)) {
            for (Score score : scores) {
                List<String> nodes = chosen.get(score.shard());
                if (nodes.size() < copies
                        && !nodes.contains(score.node())
                        && loads.getOrDefault(score.node(), 0) < room) {
                    nodes.add(score.node());
                    loads.merge(score.node(), 1, Integer::sum);
                }
            }
        }
        this.owners =
                chosen.stream().map(nodes -> nodes.stream().sorted().toList()).toList();
    }

    /** In the order of their names. None when there is no node. */
    public static List<String> owners(ShardId shard, Sharding sharding, List<String> nodes) {
        return nodes.size() <= sharding.replicas()
                ? nodes
                : KNOWN.get(new Question(shard.tableId(), shard.columnId(), sharding, nodes))
                        .owners
                        .get(shard.number());
    }

    /** The one node that fills an {@code embed} column. */
    public static Optional<String> embedder(long columnId, List<String> nodes) {
        return nodes.stream().max(Comparator.comparingLong(node -> draw("embed " + columnId, node)));
    }

    private static List<Score> scores(Question question) {
        String index = question.tableId() + " " + question.columnId() + " ";
        return IntStream.range(0, question.sharding().shards())
                .boxed()
                .flatMap(shard ->
                        question.nodes().stream().map(node -> new Score(shard, node, draw(index + shard, node))))
                .sorted(Comparator.comparingLong(Score::drawn).reversed())
                .toList();
    }

    private static long draw(String prize, String node) {
        return HexFormat.fromHexDigitsToLong(Digests.sha256(prize + " " + node), 0, 16);
    }
}
