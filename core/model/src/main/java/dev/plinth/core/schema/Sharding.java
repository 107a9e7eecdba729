package dev.plinth.core.schema;

/**
 * How an index is spread over the nodes that run the vector service.
 *
 * @param shards the parts that its rows are divided into
 * @param replicas the nodes that hold each part, as far as there are that many
 */
public record Sharding(int shards, int replicas) {
    /** A second copy costs nothing on one node, and on several it lets any of them fail. */
    public static final Sharding DEFAULT = new Sharding(1, 2);

    /** A definition that was stored without a number has the usual one. */
    public Sharding {
        shards = shards == 0 ? 1 : shards;
        replicas = replicas == 0 ? 2 : replicas;
    }
}
