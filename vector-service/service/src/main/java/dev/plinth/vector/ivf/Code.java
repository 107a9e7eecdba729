package dev.plinth.vector.ivf;

/** A form in which a list holds vectors, and from which a dot product with a query can be estimated. */
public sealed interface Code permits FloatCode, ByteCode, SignCode {
    Code FLOATS = new FloatCode();
    Code BYTES = new ByteCode();
    Code BITS = new SignCode();

    /**
     * How {@code scan.cpp} wants it.
     *
     * @param number by which it knows the code
     * @param unitBytes those of one row that lie side by side in a block
     * @param multiple that the dimensions are padded to
     */
    record Shape(int number, int bitsEach, int unitBytes, int multiple) {
        int padded(int dimensions) {
            return Math.ceilDiv(dimensions, multiple) * multiple;
        }

        int codeBytes(int padded) {
            return padded * bitsEach / Byte.SIZE;
        }

        int queryBytes(int padded) {
            return bitsEach == Byte.SIZE ? padded : 4 * padded;
        }
    }

    /** @param meaning the vector that the code times its scale stands for */
    record Encoded(byte[] code, float scale, float[] meaning) {}

    /**
     * A query as the scan takes it. Its dot product with a code is the scan's {@code sum * factor + offset}.
     *
     * @param error the standard deviation that rounding the query adds to that
     */
    record Query(byte[] bytes, float factor, float offset, float error) {}

    Shape shape();

    /** @param vector of a padded length, as for {@link #prepare} */
    Encoded encode(float[] vector);

    Query prepare(float[] query);

    static float step(float largest, int steps) {
        return Math.max(largest / steps, Float.MIN_NORMAL);
    }

    static float roundingError(float step, int components) {
        return step * (float) Math.sqrt(components / 12.0);
    }
}
