package dev.plinth.vector.cluster;

import dev.plinth.core.schema.Metric;
import dev.plinth.vector.simd.Matrix;
import dev.plinth.vector.simd.MemoryBudget;
import java.util.List;

/** Measures from any vector to each of some fixed ones, with SIMD where there is any. Threads may share it. */
final class DistanceFunction implements AutoCloseable {
    private final Matrix matrix;
    private final int[] rows;

    /** The size of a sample is bounded already, and is not charged to the indexes' memory. */
    DistanceFunction(Metric metric, List<float[]> vectors) {
        this.matrix = new Matrix(metric, vectors.getFirst().length, new MemoryBudget(Long.MAX_VALUE));
        this.rows = vectors.stream().mapToInt(matrix::add).toArray();
    }

    float[] from(float[] vector) {
        return from(vector, rows);
    }

    float[] from(float[] vector, int[] some) {
        return matrix.distances(vector, some);
    }

    int nearestTo(float[] vector) {
        float[] distances = from(vector);
        int nearest = 0;
        for (int row = 1; row < distances.length; row++) {
            if (distances[row] < distances[nearest]) {
                nearest = row;
            }
        }
        return nearest;
    }

    @Override
    public void close() {
        matrix.close();
    }
}
