package dev.plinth.vector.ivf;

import dev.plinth.core.contract.records.Query;

/**
 * RaBitQ (Gao and Long, 2024): the sign of each component of a randomly rotated vector, scaled so that the estimate has
 * no bias. The query becomes a table of the sums of every four components.
 */
final class SignCode implements Code {
    private static final Shape SHAPE = new Shape(2, 1, 1, 16);
    private static final int ENTRIES = 16;

    @Override
    public Shape shape() {
        return SHAPE;
    }

    @Override
    public Encoded encode(float[] vector) {
        byte[] code = new byte[vector.length / Byte.SIZE];
        float magnitudes = 0;
        for (int index = 0; index < vector.length; index++) {
            code[index / Byte.SIZE] |= (byte) ((~Float.floatToRawIntBits(vector[index]) >>> 31) << (index % Byte.SIZE));
            magnitudes += Math.abs(vector[index]);
        }
        float scale = magnitudes == 0 ? 0 : Linear.squaredLength(vector) / magnitudes;
        float[] meaning = new float[vector.length];

        for (int index = 0; index < vector.length; index++) {
            meaning[index] = Math.copySign(scale, vector[index]);
        }
        return new Encoded(code, scale, meaning);
    }

    @Override
    public Query prepare(float[] query) {
        int groups = query.length / 4;
        float[] spans = new float[groups];
        for (int index = 0; index < query.length; index++) {
            spans[index / 4] += Math.abs(query[index]);
        }
        // Rounding each component, and not each sum, may add a half for each of the four.
        float step = Code.step(Linear.largestMagnitude(spans), Byte.MAX_VALUE - 2);
        byte[] tables = new byte[groups * ENTRIES];
        int total = 0;
        for (int group = 0; group < groups; group++) {
            total += fillTable(tables, group, query, step);
        }
        return new Query(tables, 2 * step, -step * total, Code.roundingError(step, query.length));
    }

    /** Each entry is the sum of the magnitudes whose sign its bits match. Gives the sum of all four. */
    private static int fillTable(byte[] tables, int group, float[] query, float step) {
        // The scan wants the two middle tables of every four exchanged.
        int start = ENTRIES * ((group & ~3) | ((group & 1) << 1) | ((group & 2) >> 1));
        int total = 0;
        for (int bit = 0; bit < 4; bit++) {
            int steps = Math.round(query[4 * group + bit] / step);
            for (int entry = start; entry < start + (1 << bit); entry++) {
                tables[entry + (1 << bit)] = (byte) (tables[entry] + Math.max(steps, 0));
                tables[entry] += (byte) Math.max(-steps, 0);
            }
            total += Math.abs(steps);
        }
        return total;
    }
}
