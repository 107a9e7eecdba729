package dev.plinth.vector.ivf;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Rows that may be near a query, each with a lower bound of its distance, until they are measured exactly. */
final class Shortlist {
    private static final int BUCKETS = 256;

    private float[] bounds = new float[0];
    private int[] rows = new int[0];
    private int size;

    @FunctionalInterface
    interface Filler {
        /** Writes rows and their bounds from a place on, and gives their number. */
        int fill(float[] bounds, int[] rows, int from);
    }

    int size() {
        return size;
    }

    /** @param room the most that the filler may write */
    void fill(int room, Filler filler) {
        if (size + room > rows.length) {
            bounds = Arrays.copyOf(bounds, 2 * size + room);
            rows = Arrays.copyOf(rows, bounds.length);
        }
        size += filler.fill(bounds, rows, size);
    }

    void keepOnly(IntPredicate wanted) {
        int kept = 0;
        for (int index = 0; index < size; index++) {
            if (wanted.test(rows[index])) {
                bounds[kept] = bounds[index];
                rows[kept++] = rows[index];
            }
        }
        size = kept;
    }

    /** Removes the {@code count} rows with the lowest bounds, and perhaps a few more. */
    int[] takeLowest(int count) {
        return takeUpTo(size <= count ? Float.POSITIVE_INFINITY : cutoff(count));
    }

    /** Removes the rows whose bound is at most the limit. */
    int[] takeUpTo(float limit) {
        int[] taken = new int[Math.min(size, 64)];
        int count = 0;
        for (int index = size - 1; index >= 0; index--) {
            if (bounds[index] <= limit) {
                taken = count < taken.length ? taken : Arrays.copyOf(taken, 2 * count);
                taken[count++] = rows[index];
                size--;
                bounds[index] = bounds[size];
                rows[index] = rows[size];
            }
        }
        return Arrays.copyOf(taken, count);
    }

    void clear() {
        size = 0;
    }

    /** By a histogram, whose passes have no branch for the processor to guess. */
    private float cutoff(int count) {
        float lowest = Float.POSITIVE_INFINITY;
        float highest = Float.NEGATIVE_INFINITY;
        for (int index = 0; index < size; index++) {
            lowest = bounds[index] < lowest ? bounds[index] : lowest;
            highest = bounds[index] > highest ? bounds[index] : highest;
        }
        float width = (highest - lowest) / (BUCKETS - 1);
        if (count == 1 || !(width >= Float.MIN_NORMAL && Float.isFinite(width))) {
            return count == 1 ? lowest : highest;
        }
        int[] histogram = new int[BUCKETS];
        float perWidth = 1 / width;
        for (int index = 0; index < size; index++) {
            histogram[(int) ((bounds[index] - lowest) * perWidth)]++;
        }
        int buckets = 0;
        for (int below = 0; below < count; buckets++) {
            below += histogram[buckets];
        }
        return Math.nextUp(lowest + buckets * width);
    }
}
