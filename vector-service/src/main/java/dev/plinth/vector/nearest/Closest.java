package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.Hit;
import java.util.List;
import java.util.PriorityQueue;

/** Keeps the nearest of the rows that it is offered. Among equals the lower key wins, so an answer never varies. */
final class Closest {
    private final int count;
    private final PriorityQueue<Hit> farthestFirst = new PriorityQueue<>(Hit.NEAREST_FIRST.reversed());
    private float bound = Float.POSITIVE_INFINITY;

    Closest(int count) {
        this.count = count;
    }

    void offer(int[] rows, float[] distances, List<String> keys) {
        for (int index = 0; index < rows.length; index++) {
            if (distances[index] <= bound) {
                farthestFirst.add(new Hit(keys.get(rows[index]), distances[index]));
                if (farthestFirst.size() > count) {
                    farthestFirst.remove();
                }
                if (farthestFirst.size() == count) {
                    bound = farthestFirst.element().measure();
                }
            }
        }
    }

    /** The distance that a row must not pass; infinite until there are enough. */
    float bound() {
        return bound;
    }

    int size() {
        return farthestFirst.size();
    }

    List<Hit> inOrder() {
        return farthestFirst.stream().sorted(Hit.NEAREST_FIRST).toList();
    }
}
