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
 * Which nodes should hold each shard of one index. It is a pure function of the nodes' names, so every process works
 * it out alone. Each pair of a shard and a node draws a lot, and the highest lots win while the node has room for its
 * even share. A node that comes or goes therefore moves little more than its own share.
 */
public final class Placement {
    private static final LoadingCache<Question, Placement> KNOWN =
            Caffeine.newBuilder().maximumSize(10_000).executor(Runnable::run).build(Placement::new);

    private final List<List<String>> owners;

    private record Question(long tableId, long columnId, Sharding sharding, List<String> nodes) {}

    private record Lot(int shard, String node, long drawn) {}

    private Placement(Question question) {
        int shards = question.sharding().shards();
        int copies = Math.min(question.sharding().replicas(), question.nodes().size());
        List<List<String>> chosen =
                Stream.<List<String>>generate(ArrayList::new).limit(shards).toList();
        Map<String, Integer> loads = new HashMap<>();
        List<Lot> lots = lots(question);
        int all = shards * copies;
        // The last round is for a shard whose only nodes with room hold it already.
        for (int room : List.of(
                all / question.nodes().size(),
                Math.ceilDiv(all, question.nodes().size()),
                all)) {
            for (Lot lot : lots) {
                List<String> nodes = chosen.get(lot.shard());
                if (nodes.size() < copies && !nodes.contains(lot.node()) && loads.getOrDefault(lot.node(), 0) < room) {
                    nodes.add(lot.node());
                    loads.merge(lot.node(), 1, Integer::sum);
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

    private static List<Lot> lots(Question question) {
        String index = question.tableId() + " " + question.columnId() + " ";
        return IntStream.range(0, question.sharding().shards())
                .boxed()
                .flatMap(shard ->
                        question.nodes().stream().map(node -> new Lot(shard, node, draw(index + shard, node))))
                .sorted(Comparator.comparingLong(Lot::drawn).reversed())
                .toList();
    }

    private static long draw(String prize, String node) {
        return HexFormat.fromHexDigitsToLong(Digests.sha256(prize + " " + node), 0, 16);
    }
}
