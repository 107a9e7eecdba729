package dev.plinth.vector.ivf;

import java.util.Arrays;
import java.util.Random;

/**
 * A fixed, random-looking rotation that spreads a vector evenly over its components, in n log n steps. Stored codes
 * depend on it, so it is drawn from {@link Random}, whose numbers are the same in every Java.
 */
final class RandomRotation {
    private static final int ROUNDS = 2;

    private final int[][] orders = new int[ROUNDS][];
    private final float[][] signs = new float[ROUNDS][];

    RandomRotation(int dimensions) {
        Random random = new Random(dimensions);
        for (int round = 0; round < ROUNDS; round++) {
            orders[round] = new int[dimensions];
            signs[round] = new float[dimensions];
            for (int index = 0; index < dimensions; index++) {
                int other = random.nextInt(index + 1);
                orders[round][index] = orders[round][other];
                orders[round][other] = index;
                signs[round][index] = random.nextBoolean() ? 1 : -1;
            }
        }
    }

    /** Each round shuffles, flips signs, and mixes the two longest runs of a power of two that lie at the ends. */
    float[] apply(float[] vector) {
        int run = Integer.highestOneBit(vector.length);
        float[] rotated = vector;
        for (int round = 0; round < ROUNDS; round++) {
            float[] shuffled = new float[vector.length];
            for (int index = 0; index < shuffled.length; index++) {
                shuffled[index] = signs[round][index] * rotated[orders[round][index]];
            }
            mix(shuffled, 0, run);
            if (run < shuffled.length) {
                mix(shuffled, shuffled.length - run, run);
            }
            rotated = shuffled;
        }
        return rotated;
    }

    /** The Walsh-Hadamard transform, in the order of steps that keeps every loop long and plain. */
    private static void mix(float[] vector, int from, int length) {
        float[] source = Arrays.copyOfRange(vector, from, from + length);
        float[] target = new float[length];
        int half = length / 2;
        for (int width = 1; width < length; width *= 2) {
            for (int index = 0; index < half; index++) {
                target[index] = source[2 * index] + source[2 * index + 1];
                target[half + index] = source[2 * index] - source[2 * index + 1];
            }
            float[] done = target;
            target = source;
            source = done;
        }
        float scale = (float) (1 / Math.sqrt(length));
        for (int index = 0; index < length; index++) {
            vector[from + index] = scale * source[index];
        }
    }
}
