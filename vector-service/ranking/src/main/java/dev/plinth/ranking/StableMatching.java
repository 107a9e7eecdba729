package dev.plinth.ranking;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * Pairs the items of two sets one to one, as if the nearest free pair were taken again and again. No two items are then
 * nearer to each other than both are to their partners.
 *
 * <p>It follows a chain of nearest neighbours from side to side until two are each other's nearest. That takes a few
 * scans for each item, and no table of distances.
 */
public final class StableMatching {
    private static final int NONE = -1;

    private final Distance distance;
    private final float threshold;
    private final BitSet freeLeft = new BitSet();
    private final BitSet freeRight = new BitSet();

    /** Not a number for two that may never be a pair. */
    @FunctionalInterface
    public interface Distance {
        float between(int left, int right);
    }

    public record Pair(int left, int right, float distance) {}

    private StableMatching(int lefts, int rights, Distance distance, float threshold) {
        this.distance = distance;
        this.threshold = threshold;
        freeLeft.set(0, lefts);
        freeRight.set(0, rights);
    }

    /** Nearest first. Of equal distances, the earlier left item wins, and then the earlier right one. */
    public static List<Pair> of(int lefts, int rights, Distance distance, float threshold) {
        return new StableMatching(lefts, rights, distance, threshold)
                .pairs().stream()
                        .sorted(Comparator.comparingDouble(Pair::distance).thenComparingInt(Pair::left))
                        .toList();
    }

    /** The chain begins on the left, so its length tells which side its end is on. */
    private List<Pair> pairs() {
        List<Pair> pairs = new ArrayList<>();
        Deque<Integer> chain = new ArrayDeque<>();
        while (!freeLeft.isEmpty()) {
            if (chain.isEmpty()) {
                chain.push(freeLeft.nextSetBit(0));
            }
            boolean onLeft = chain.size() % 2 == 1;
            int end = chain.pop();
            int nearest = nearestTo(end, onLeft);
            if (nearest == NONE) {
                (onLeft ? freeLeft : freeRight).clear(end);
            } else if (!chain.isEmpty() && chain.peek() == nearest) {
                chain.pop();
                pairs.add(onLeft ? take(end, nearest) : take(nearest, end));
            } else {
                chain.push(end);
                chain.push(nearest);
            }
        }
        return pairs;
    }

    private Pair take(int left, int right) {
        freeLeft.clear(left);
        freeRight.clear(right);
        return new Pair(left, right, distance.between(left, right));
    }

    private int nearestTo(int item, boolean onLeft) {
        BitSet others = onLeft ? freeRight : freeLeft;
        int nearest = NONE;
        float least = threshold;
        for (int other = others.nextSetBit(0); other >= 0; other = others.nextSetBit(other + 1)) {
            float apart = onLeft ? distance.between(item, other) : distance.between(other, item);
            if (apart < least || (apart == least && nearest == NONE)) {
                nearest = other;
                least = apart;
            }
        }
        return nearest;
    }
}
