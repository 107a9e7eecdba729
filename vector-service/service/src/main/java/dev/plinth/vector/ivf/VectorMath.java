package dev.plinth.vector.ivf;

/** Plain loops over vectors. */
final class VectorMath {
    private VectorMath() {}

    /** Four sums at a time, since each addition waits for the last. */
    static float dot(float[] left, float[] right) {
        float first = 0;
        float second = 0;
        float third = 0;
        float fourth = 0;
        int index = 0;
        for (; index + 3 < left.length; index += 4) {
            first += left[index] * right[index];
            second += left[index + 1] * right[index + 1];
            third += left[index + 2] * right[index + 2];
            fourth += left[index + 3] * right[index + 3];
        }
        for (; index < left.length; index++) {
            first += left[index] * right[index];
        }
        return first + second + third + fourth;
    }

    static float squaredLength(float[] vector) {
        return dot(vector, vector);
    }

    static float length(float[] vector) {
        return (float) Math.sqrt(squaredLength(vector));
    }

    static float[] minus(float[] left, float[] right) {
        float[] difference = left.clone();
        addScaled(difference, -1, right);
        return difference;
    }

    static void addScaled(float[] sum, float factor, float[] vector) {
        for (int index = 0; index < sum.length; index++) {
            sum[index] += factor * vector[index];
        }
    }

    static float largestMagnitude(float[] vector) {
        float largest = 0;
        for (float component : vector) {
            largest = Math.max(largest, Math.abs(component));
        }
        return largest;
    }
}
