package dev.plinth.vector.ivf;

import dev.plinth.core.contract.records.Query;

/** A byte for each component, in steps of the vector's own. */
final class ByteCode implements Code {
    private static final Shape SHAPE = new Shape(1, Byte.SIZE, Integer.BYTES, 4);
    private static final int ZERO = 128;
    private static final int LARGEST_IN_QUERY = 63;
    private static final int TYPICAL_CODE = 50;

    @Override
    public Shape shape() {
        return SHAPE;
    }

    @Override
    public Encoded encode(float[] vector) {
        float step = Code.step(VectorMath.largestMagnitude(vector), Byte.MAX_VALUE);
        byte[] code = new byte[vector.length];
        float[] meaning = new float[vector.length];
        for (int index = 0; index < vector.length; index++) {
            int steps = Math.round(vector[index] / step);
            code[index] = (byte) (steps + ZERO);
            meaning[index] = steps * step;
        }
        return new Encoded(code, step, meaning);
    }

    @Override
    public Query prepare(float[] query) {
        float step = Code.step(VectorMath.largestMagnitude(query), LARGEST_IN_QUERY);
        byte[] code = new byte[query.length];
        int total = 0;
        for (int index = 0; index < query.length; index++) {
            code[index] = (byte) Math.round(query[index] / step);
            total += code[index];
        }
        return new Query(code, step, -step * ZERO * total, Code.roundingError(step, query.length) * TYPICAL_CODE);
    }
}
