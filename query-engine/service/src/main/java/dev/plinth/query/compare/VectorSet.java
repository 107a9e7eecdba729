package dev.plinth.query.compare;

import java.util.List;

/**
 * The vectors of one side of a comparison, prepared for its metric.
 *
 * @param keys of their records; none for vectors that came with the request
 */
record VectorSet(List<String> keys, List<float[]> vectors) {
    int size() {
        return vectors.size();
    }

    int dimensions() {
        return vectors.isEmpty() ? 0 : vectors.getFirst().length;
    }
}
