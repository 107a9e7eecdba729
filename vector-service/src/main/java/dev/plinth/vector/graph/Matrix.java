package dev.plinth.vector.graph;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/** Vectors in full precision, side by side outside the heap. Rows are only added. The caller locks. */
public final class Matrix implements AutoCloseable {
    private static final int CACHE_LINE = 64;
    private static final int FIRST_CAPACITY = 16;

    private final Metric metric;
    private final int dimensions;
    private final MemoryBudget budget;

    @SuppressWarnings("MustBeClosedChecker")
    private Arena arena = Arena.ofShared();

    private MemorySegment floats = arena.allocate(0);
    private int size;

    public Matrix(Metric metric, int dimensions, MemoryBudget budget) {
        this.metric = metric;
        this.dimensions = dimensions;
        this.budget = budget;
    }

    public int dimensions() {
        return dimensions;
    }

    public int size() {
        return size;
    }

    /** Gives the new row. */
    public int add(float[] vector) {
        requireFit(vector);
        if (offset(size + 1) > floats.byteSize()) {
            grow(offset(Math.max(FIRST_CAPACITY, size + size / 2)));
        }
        MemorySegment.copy(vector, 0, floats, JAVA_FLOAT, offset(size), dimensions);
        return size++;
    }

    public float[] get(int row) {
        float[] vector = new float[dimensions];
        MemorySegment.copy(floats, JAVA_FLOAT, offset(Objects.checkIndex(row, size)), vector, 0, dimensions);
        return vector;
    }

    /** The distance of each row from the query, as {@link Vectors#distance} defines it. */
    public float[] distances(float[] query, int[] rows) {
        requireFit(query);
        Kernel kernel = Kernel.of(metric);
        if (NativeLibrary.absence() != null
                || (kernel != Kernel.SQUARES && kernel != Kernel.PRODUCT && kernel != Kernel.DIFFERENCES)) {
            return plainDistances(query, rows);
        }
        for (int row : rows) {
            Objects.checkIndex(row, size);
        }
        float[] sums = NativeCalls.measure(kernel, query, floats, rows);
        for (int index = 0; index < sums.length; index++) {
            sums[index] = switch (metric) {
                case COSINE -> sums[index] / 2;
                case L2 -> (float) Math.sqrt(sums[index]);
                case IP -> 1 - sums[index];
                default -> sums[index];
            };
        }
        return sums;
    }

    @Override
    public void close() {
        budget.give(floats.byteSize());
        arena.close();
    }

    private float[] plainDistances(float[] query, int[] rows) {
        float[] distances = new float[rows.length];
        for (int index = 0; index < rows.length; index++) {
            distances[index] = Vectors.distance(metric, query, get(rows[index]));
        }
        return distances;
    }

    @SuppressWarnings("MustBeClosedChecker") // The arena is kept until the next one, or close().
    private void grow(long bytes) {
        budget.take(bytes);
        Arena larger = Arena.ofShared();
        MemorySegment moved = larger.allocate(bytes, CACHE_LINE).copyFrom(floats);
        close();
        arena = larger;
        floats = moved;
    }

    private void requireFit(float[] vector) {
        if (vector.length != dimensions) {
            throw ErrorCode.INVALID_VALUE.because(
                    "The stored vectors have " + dimensions + " dimensions, but this one has " + vector.length + ".");
        }
    }

    private long offset(int row) {
        return (long) row * dimensions * Float.BYTES;
    }
}
