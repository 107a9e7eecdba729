package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.RowKeys;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps the nearest of the rows that it is offered. Among equals the lower key wins, so an answer never varies. A key
 * costs a read from memory, so only ties and the answer look at them. The caller locks the rows.
 */
final class TopK {
    private static final int FIRST_CAPACITY = 16;

    private final KeyedRows source;
    private final int count;

    /** A binary heap with the farthest on top. */
    private int[] rows = new int[FIRST_CAPACITY];

    private float[] distances = new float[FIRST_CAPACITY];
    private int size;

    TopK(KeyedRows source, int count) {
        this.source = source;
        this.count = count;
    }

    void offer(int[] offered, float[] theirDistances) {
        for (int index = 0; index < offered.length; index++) {
            if (theirDistances[index] <= bound()) {
                offer(offered[index], theirDistances[index]);
            }
        }
    }

    /** The distance that a row must not pass; infinite until there are enough. */
    float bound() {
        return size < count ? Float.POSITIVE_INFINITY : distances[0];
    }

    int size() {
        return size;
    }

    List<Hit> inOrder() {
        Hit[] hits = new Hit[size];
        Arrays.setAll(hits, place -> new Hit(source.key(rows[place]), distances[place]));
        Arrays.sort(hits, Hit.NEAREST_FIRST);
        return List.of(hits);
    }

    private void offer(int row, float distance) {
        if (size < count) {
            add(row, distance);
        } else if (isFarther(0, row, distance)) {
            replaceFarthest(row, distance);
        }
    }

    private void add(int row, float distance) {
        if (size == rows.length) {
            rows = Arrays.copyOf(rows, 2 * size);
            distances = Arrays.copyOf(distances, 2 * size);
        }
        int place = size++;
        while (place > 0 && !isFarther((place - 1) / 2, row, distance)) {
            int parent = (place - 1) / 2;
            put(place, rows[parent], distances[parent]);
            place = parent;
        }
        put(place, row, distance);
    }

    private void replaceFarthest(int row, float distance) {
        int place = 0;
        for (int child = 1; child < size; child = 2 * place + 1) {
            child += child + 1 < size && isFarther(child + 1, rows[child], distances[child]) ? 1 : 0;
            if (!isFarther(child, row, distance)) {
                break;
            }
            put(place, rows[child], distances[child]);
            place = child;
        }
        put(place, row, distance);
    }

    private boolean isFarther(int place, int row, float distance) {
        return distances[place] == distance
                ? RowKeys.ORDER.compare(source.key(rows[place]), source.key(row)) > 0
                : distances[place] > distance;
    }

    private void put(int place, int row, float distance) {
        rows[place] = row;
        distances[place] = distance;
    }
}
