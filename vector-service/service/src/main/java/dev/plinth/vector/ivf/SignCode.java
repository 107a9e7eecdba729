package dev.plinth.vector.ivf;

import dev.plinth.core.contract.records.Query;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * RaBitQ (Gao and Long, 2024): the sign of each component of a randomly rotated vector, scaled so that the estimate has
 * no bias. The query becomes a table of the sums of every four components.
 */
final class SignCode implements Code {
    private static final Shape SHAPE = new Shape(2, 1, 1, 16);
    private static final int ENTRIES = 16;
    private static final long EVERY_ENTRY = 0x0101010101010101L;
    private static final long WITH_FIRST_BIT = 0x0100010001000100L;
    private static final long WITH_SECOND_BIT = 0x0101000001010000L;
    private static final long WITH_THIRD_BIT = 0x0101010100000000L;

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
        float scale = magnitudes == 0 ? 0 : VectorMath.squaredLength(vector) / magnitudes;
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
        float step = Code.step(VectorMath.largestMagnitude(spans), Byte.MAX_VALUE - 2);
        ByteBuffer tables = ByteBuffer.allocate(groups * ENTRIES).order(ByteOrder.LITTLE_ENDIAN);
        int total = 0;
        for (int group = 0; group < groups; group++) {
            total += fillTable(tables, group, query, 1 / step);
        }
        return new Query(tables.array(), 2 * step, -step * total, Code.roundingError(step, query.length));
    }

    /**
     * Each entry is the sum of the magnitudes whose sign its bits match. Eight are summed at once, as the bytes of a
     * long: every sum fits its byte, so what one borrows from the next is paid back. Gives the sum of all four.
     */
    private static int fillTable(ByteBuffer tables, int group, float[] query, float perStep) {
        int first = Math.round(query[4 * group] * perStep);
        int second = Math.round(query[4 * group + 1] * perStep);
        int third = Math.round(query[4 * group + 2] * perStep);
        int fourth = Math.round(query[4 * group + 3] * perStep);
        int total = Math.abs(first) + Math.abs(second) + Math.abs(third) + Math.abs(fourth);
        int negatives = (total - first - second - third - fourth) / 2;
        long lowHalf =
                negatives * EVERY_ENTRY + first * WITH_FIRST_BIT + second * WITH_SECOND_BIT + third * WITH_THIRD_BIT;
        // The scan wants the two middle tables of every four exchanged.
        int start = ENTRIES * ((group & ~3) | ((group & 1) << 1) | ((group & 2) >> 1));
        tables.putLong(start, lowHalf).putLong(start + Long.BYTES, lowHalf + fourth * EVERY_ENTRY);
        return total;
    }
}
