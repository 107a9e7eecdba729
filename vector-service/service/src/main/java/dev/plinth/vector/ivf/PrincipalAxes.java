package dev.plinth.vector.ivf;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The few directions along which some vectors are longest. Only the space that they span matters, so orthogonal
 * iteration finds it, with no covariance matrix.
 *
 * @param weights for each component of a vector, its share in each axis
 */
record PrincipalAxes(float[][] weights) {
    private static final int STEPS = 6;

    static PrincipalAxes fittedTo(List<float[]> sample, int count) {
        Random random = new Random(0);
        float[][] axes = new float[count][sample.getFirst().length];
        for (float[] axis : axes) {
            for (int index = 0; index < axis.length; index++) {
                axis[index] = (float) random.nextGaussian();
            }
        }
        PrincipalAxes fitted = orthonormal(axes);
        for (int step = 0; step < STEPS; step++) {
            fitted = orthonormal(fitted.stretchedBy(sample));
        }
        return fitted;
    }

    int count() {
        return weights[0].length;
    }

    float[] project(float[] vector) {
        float[] projected = new float[count()];
        for (int index = 0; index < vector.length; index++) {
            VectorMath.addScaled(projected, vector[index], weights[index]);
        }
        return projected;
    }

    private float[][] stretchedBy(List<float[]> sample) {
        List<float[]> projected = sample.parallelStream().map(this::project).toList();
        return IntStream.range(0, count())
                .parallel()
                .mapToObj(number -> {
                    float[] axis = new float[weights.length];
                    for (int point = 0; point < sample.size(); point++) {
                        VectorMath.addScaled(axis, projected.get(point)[number], sample.get(point));
                    }
                    return axis;
                })
                .toArray(float[][]::new);
    }

    /** By Gram-Schmidt. An axis along which the sample has no length of its own becomes zeros. */
    private static PrincipalAxes orthonormal(float[][] axes) {
        float[][] weights = new float[axes[0].length][axes.length];
        for (int number = 0; number < axes.length; number++) {
            float[] axis = axes[number];
            float before = VectorMath.length(axis);
            // Twice, since once leaves a short axis askew in this precision.
            for (int pass = 0; pass < 2 * number; pass++) {
                float[] earlier = axes[pass % number];
                VectorMath.addScaled(axis, -VectorMath.dot(axis, earlier), earlier);
            }
            float length = VectorMath.length(axis);
            for (int index = 0; index < axis.length; index++) {
                axis[index] = length > 1e-6f * before ? axis[index] / length : 0;
                weights[index][number] = axis[index];
            }
        }
        return new PrincipalAxes(weights);
    }
}
