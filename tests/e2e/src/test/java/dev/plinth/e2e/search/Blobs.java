package dev.plinth.e2e.search;

import java.util.List;
import java.util.Random;

/** Seeded vectors that lie in overlapping clumps, and are longer along some dimensions, as real ones are. */
final class Blobs {
    static final int DIMENSIONS = 37;

    private Blobs() {}

    /** @param shift moves them all along the first dimension */
    static List<float[]> of(int count, long seed, float shift) {
        Random random = new Random(seed);
        List<float[]> vectors = List.of(new float[count][DIMENSIONS]);
        for (float[] vector : vectors) {
            Random clump = new Random(random.nextInt(30) * 7_919L);
            for (int index = 0; index < DIMENSIONS; index++) {
                vector[index] = (float) (clump.nextGaussian() + random.nextGaussian()) * (index < 12 ? 1 : 0.15f);
            }
            vector[0] += shift;
        }
        return vectors;
    }
}
