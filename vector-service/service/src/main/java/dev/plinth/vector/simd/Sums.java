package dev.plinth.vector.simd;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Objects;

/** Native sums over whole vectors in full precision. */
public final class Sums {
    private static final int LONGEST_NAME = 64;
    private static final MethodHandle SIMD = NativeLibrary.bind("plinth_simd", FunctionDescriptor.of(ADDRESS));

    /** A critical native call: it reads heap arrays directly and blocks the garbage collector, so it must be short. */
    private static final MethodHandle MEASURE = NativeLibrary.bind(
            "plinth_measure",
            FunctionDescriptor.ofVoid(
                    JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, ADDRESS, JAVA_INT, ADDRESS),
            Linker.Option.critical(true));

    private Sums() {}

    /**
     * Measures some rows of a matrix against the query.
     *
     * @param kernel squares, product or differences
     * @param first the matrix's first rows, side by side
     * @param rest the others
     */
    public static float[] of(Kernel kernel, float[] query, MemorySegment first, MemorySegment rest, int[] rows) {
        long rowBytes = (long) query.length * Float.BYTES;
        int split = (int) (first.byteSize() / rowBytes);
        long size = split + rest.byteSize() / rowBytes;
        for (int row : rows) {
            Objects.checkIndex(row, size);
        }
        return NativeLibrary.call(() -> {
            float[] sums = new float[rows.length];
            MEASURE.invokeExact(
                    kernel.code(),
                    MemorySegment.ofArray(query),
                    query.length,
                    first,
                    split,
                    rest,
                    MemorySegment.ofArray(rows),
                    rows.length,
                    MemorySegment.ofArray(sums));
            return sums;
        });
    }

    static String simd() {
        return NativeLibrary.call(() -> (MemorySegment) SIMD.invokeExact())
                .reinterpret(LONGEST_NAME)
                .getString(0);
    }
}
