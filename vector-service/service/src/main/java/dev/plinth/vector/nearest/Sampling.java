package dev.plinth.vector.nearest;

/**
 * How a shard samples the queries by which it tunes itself.
 *
 * @param rate the share of them that is taken
 * @param cap how many are kept
 */
public record Sampling(double rate, int cap) {
    /** Fewer tell too little, and stored vectors stand in for them. */
    public static final int FEWEST = 100;

    public static final Sampling NONE = new Sampling(0, FEWEST);
}
