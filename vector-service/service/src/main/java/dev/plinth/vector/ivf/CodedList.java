package dev.plinth.vector.ivf;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.plinth.vector.simd.NativeLibrary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.Objects;

/**
 * The codes of the rows around one centre, in the blocks that {@code scan.cpp} reads: the rows' numbers, biases, scales
 * and errors, and then their codes a unit at a time. The caller locks.
 */
final class CodedList {
    private static final int LANES = 16;
    private static final int FIELD_BYTES = LANES * Float.BYTES;
    private static final int HEADER_BYTES = 4 * FIELD_BYTES;

    /** A critical native call: it reads heap arrays directly and blocks the garbage collector, so it must be short. */
    private static final MethodHandle SCAN = NativeLibrary.bind(
            "plinth_scan",
            FunctionDescriptor.of(
                    JAVA_INT,
                    JAVA_INT,
                    JAVA_INT,
                    ADDRESS,
                    JAVA_INT,
                    JAVA_INT,
                    ADDRESS,
                    JAVA_FLOAT,
                    JAVA_FLOAT,
                    JAVA_FLOAT,
                    JAVA_FLOAT,
                    JAVA_FLOAT,
                    JAVA_FLOAT,
                    ADDRESS,
                    ADDRESS,
                    JAVA_INT,
                    ADDRESS),
            Linker.Option.critical(true));

    private final Code code;
    private final int padded;
    private byte[] blocks = new byte[0];
    private int size;

    /**
     * A vector's place around its centre. Its squared distance from a query is about
     * {@code base + bias - scale * (query · code)}, where the base is that of the centre.
     *
     * @param error the standard deviation of that, for each unit of the query's distance from the centre
     */
    record Entry(byte[] code, float bias, float scale, float error) {
        /** @param centre in the query's own coordinates */
        static Entry of(Code code, float[] residual, float[] centre) {
            Code.Encoded encoded = code.encode(residual);
            return new Entry(
                    encoded.code(),
                    VectorMath.squaredLength(residual) + 2 * VectorMath.dot(centre, encoded.meaning()),
                    2 * encoded.scale(),
                    2
                            * VectorMath.length(VectorMath.minus(residual, encoded.meaning()))
                            / (float) Math.sqrt(residual.length - 1));
        }
    }

    /**
     * What stays the same while one query goes from list to list.
     *
     * @param byProduct whether to estimate minus twice the dot product, and not the squared distance
     * @param epsilon the standard deviations by which a bound lies below the estimate
     * @param portable whether to do without this processor's own instructions
     */
    record Scan(Code.Query query, boolean byProduct, float epsilon, boolean portable) {
        Scan(Code.Query query, boolean byProduct, float epsilon) {
            this(query, byProduct, epsilon, false);
        }
    }

    CodedList(Code code, int padded) {
        this.code = code;
        this.padded = padded;
    }

    int size() {
        return size;
    }

    long bytes() {
        return blocks.length;
    }

    int row(int place) {
        return MemorySegment.ofArray(blocks).get(JAVA_INT_UNALIGNED, field(place, 0));
    }

    void add(int row, Entry entry) {
        if (size % LANES == 0) {
            openBlock();
        }
        MemorySegment segment = MemorySegment.ofArray(blocks);
        segment.set(JAVA_INT_UNALIGNED, field(size, 0), row);
        segment.set(JAVA_FLOAT_UNALIGNED, field(size, 1), entry.bias());
        segment.set(JAVA_FLOAT_UNALIGNED, field(size, 2), entry.scale());
        segment.set(JAVA_FLOAT_UNALIGNED, field(size, 3), entry.error());
        int unit = code.shape().unitBytes();
        int start = size / LANES * blockBytes() + HEADER_BYTES + size % LANES * unit;
        for (int from = 0; from < entry.code().length; from += unit) {
            System.arraycopy(entry.code(), from, blocks, start + from * LANES, unit);
        }
        size++;
    }

    /**
     * Adds the rows whose lower bound is below the limit to the shortlist.
     *
     * @param reach how far the query is from the centre; by product, its length
     * @param next the list that is likely to be scanned next, whose start is fetched meanwhile
     */
    void scan(Scan scan, float base, float reach, float limit, Shortlist found, CodedList next) {
        Code.Query query = scan.query();
        Objects.checkFromIndexSize(0, code.shape().queryBytes(padded), query.bytes().length);
        int blockCount = Math.ceilDiv(size, LANES);
        found.fill(
                blockCount * LANES,
                (bounds, rows, from) -> NativeLibrary.call(() -> (int) SCAN.invokeExact(
                        code.shape().number(),
                        scan.portable() ? 1 : 0,
                        MemorySegment.ofArray(blocks),
                        blockCount,
                        padded,
                        MemorySegment.ofArray(query.bytes()),
                        base,
                        scan.byProduct() ? 0f : 1f,
                        query.factor(),
                        query.offset() + scan.epsilon() * query.error(),
                        scan.epsilon() * reach,
                        limit,
                        MemorySegment.ofArray(bounds),
                        MemorySegment.ofArray(rows),
                        from,
                        MemorySegment.ofArray(next.blocks))));
    }

    void save(DataOutput out) throws IOException {
        out.writeInt(size);
        out.write(blocks, 0, Math.ceilDiv(size, LANES) * blockBytes());
    }

    /** @param rowCount the most rows that it can hold */
    void restore(DataInput in, int rowCount) throws IOException {
        size = Objects.checkIndex(in.readInt(), rowCount + 1);
        blocks = new byte[Math.multiplyExact(Math.ceilDiv(size, LANES), blockBytes())];
        in.readFully(blocks);
    }

    /** An unused slot has a bias of NaN, so it is never below a limit. */
    private void openBlock() {
        int blockCount = size / LANES;
        if (blockCount * blockBytes() == blocks.length) {
            blocks = Arrays.copyOf(blocks, Math.multiplyExact(blockCount + 1 + blockCount / 16, blockBytes()));
        }
        for (int place = size; place < size + LANES; place++) {
            MemorySegment.ofArray(blocks).set(JAVA_FLOAT_UNALIGNED, field(place, 1), Float.NaN);
        }
    }

    private int field(int place, int number) {
        return place / LANES * blockBytes() + number * FIELD_BYTES + place % LANES * Float.BYTES;
    }

    private int blockBytes() {
        return HEADER_BYTES + LANES * code.shape().codeBytes(padded);
    }
}
