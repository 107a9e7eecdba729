package dev.plinth.vector.simd;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Vectors in full precision, side by side outside the heap: first those that are mapped from a snapshot, if any, and
 * then those in memory. Rows are only added. The caller locks.
 */
public final class Matrix implements AutoCloseable {
    private static final int FIRST_CAPACITY = 16;

    private final Metric metric;
    private final int dimensions;
    private final MemoryBudget budget;
    private Region mapped = Region.allocate(0);
    private Region inMemory = Region.allocate(0);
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

    public long bytes() {
        return offset(size);
    }

    public long mappedBytes() {
        return mapped.size();
    }

    /** Gives the new row. */
    public int add(float[] vector) {
        requireFit(vector);
        long used = bytes() - mapped.size();
        if (used == inMemory.size()) {
            long rows = used / offset(1);
            replaceMemory(inMemory.bytes(), offset(Math.max(FIRST_CAPACITY, rows + rows / 2)));
        }
        MemorySegment.copy(vector, 0, inMemory.bytes(), JAVA_FLOAT, used, dimensions);
        return size++;
    }

    /**
     * Takes over a file's copy of the first rows, and frees the memory that they had.
     *
     * @param rows at least those that are mapped already; an empty matrix gains them
     */
    public void serveFrom(Region rows) {
        long moved = Math.min(bytes(), rows.size()) - mapped.size();
        MemorySegment kept = inMemory.bytes().asSlice(moved, Math.max(0, bytes() - rows.size()));
        replaceMemory(kept, kept.byteSize());
        mapped.close();
        mapped = rows;
        size = Math.max(size, (int) (rows.size() / offset(1)));
    }

    /** Reads some of the mapped rows into the system's cache. */
    public void prewarm(long from, long length) {
        if (from < mapped.size()) {
            mapped.bytes().asSlice(from, Math.min(length, mapped.size() - from)).load();
        }
    }

    public float[] get(int row) {
        float[] vector = new float[dimensions];
        long offset = offset(Objects.checkIndex(row, size));
        if (offset < mapped.size()) {
            MemorySegment.copy(mapped.bytes(), JAVA_FLOAT, offset, vector, 0, dimensions);
        } else {
            MemorySegment.copy(inMemory.bytes(), JAVA_FLOAT, offset - mapped.size(), vector, 0, dimensions);
        }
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
        float[] sums = Sums.of(kernel, query, mapped.bytes(), inMemory.bytes(), rows);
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

    public void requireFit(float[] vector) {
        if (vector.length != dimensions) {
            throw ErrorCode.INVALID_VALUE.because(
                    "The stored vectors have " + dimensions + " dimensions, but this one has " + vector.length + ".");
        }
    }

    @Override
    public void close() {
        budget.give(inMemory.size());
        inMemory.close();
        mapped.close();
    }

    private float[] plainDistances(float[] query, int[] rows) {
        float[] distances = new float[rows.length];
        for (int index = 0; index < rows.length; index++) {
            distances[index] = Vectors.distance(metric, query, get(rows[index]));
        }
        return distances;
    }

    private void replaceMemory(MemorySegment content, long capacity) {
        budget.take(capacity);
        Region replacement = Region.allocate(capacity);
        replacement.bytes().copyFrom(content);
        budget.give(inMemory.size());
        inMemory.close();
        inMemory = replacement;
    }

    private long offset(long row) {
        return row * dimensions * Float.BYTES;
    }
}
