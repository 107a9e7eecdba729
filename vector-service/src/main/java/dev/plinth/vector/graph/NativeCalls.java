package dev.plinth.vector.graph;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.plinth.core.schema.Quantization;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** The functions of {@code graph.cpp}, one for one. They check nothing: {@link Graph} and {@link Matrix} do. */
final class NativeCalls {
    private static final int LONGEST_NAME = 64;

    private static final MethodHandle SIMD = bind("plinth_simd", FunctionDescriptor.of(ADDRESS));
    private static final MethodHandle NEW =
            bind("plinth_graph_new", FunctionDescriptor.of(ADDRESS, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT));
    private static final MethodHandle FREE = bind("plinth_graph_free", FunctionDescriptor.ofVoid(ADDRESS));
    private static final MethodHandle ADD =
            bind("plinth_graph_add", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT));
    private static final MethodHandle SEARCH = bind(
            "plinth_graph_search",
            FunctionDescriptor.of(
                    JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT, ADDRESS, JAVA_INT, ADDRESS));
    private static final MethodHandle LENGTH = bind("plinth_graph_length", FunctionDescriptor.of(JAVA_LONG, ADDRESS));
    private static final MethodHandle SAVE =
            bind("plinth_graph_save", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_LONG));
    private static final MethodHandle LOAD =
            bind("plinth_graph_load", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_LONG));

    /** It is short, so it may read arrays on the heap while the collector waits. */
    private static final MethodHandle MEASURE = bind(
            "plinth_measure",
            FunctionDescriptor.ofVoid(JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, ADDRESS, JAVA_INT, ADDRESS),
            Linker.Option.critical(true));

    private NativeCalls() {}

    @FunctionalInterface
    private interface Call<T> {
        T make() throws Throwable;
    }

    static String simd() {
        return call(() -> (MemorySegment) SIMD.invokeExact())
                .reinterpret(LONGEST_NAME)
                .getString(0);
    }

    static MemorySegment create(Kernel kernel, Quantization quantization, int dimensions, int m, int slots) {
        int scalar = switch (quantization) {
            case F32 -> 0;
            case F16 -> 1;
            case BF16 -> 2;
            case I8 -> 3;
            case B1 -> 4;
        };
        return call(() -> (MemorySegment) NEW.invokeExact(kernel.code(), scalar, dimensions, m, slots));
    }

    static void free(MemorySegment graph) {
        call(() -> {
            FREE.invokeExact(graph);
            return graph;
        });
    }

    static int add(MemorySegment graph, int firstRow, MemorySegment codes, int count, int ef) {
        return call(() -> (int) ADD.invokeExact(graph, firstRow, codes, count, ef));
    }

    static int search(
            MemorySegment graph, int slot, MemorySegment query, int ef, MemorySegment allowed, MemorySegment rows) {
        int wanted = (int) (rows.byteSize() / Integer.BYTES);
        int words = (int) (allowed.byteSize() / Long.BYTES);
        return call(() -> (int) SEARCH.invokeExact(graph, slot, query, wanted, ef, allowed, words, rows));
    }

    static long length(MemorySegment graph) {
        return call(() -> (long) LENGTH.invokeExact(graph));
    }

    static int save(MemorySegment graph, MemorySegment out) {
        return call(() -> (int) SAVE.invokeExact(graph, out, out.byteSize()));
    }

    static int load(MemorySegment graph, MemorySegment in) {
        return call(() -> (int) LOAD.invokeExact(graph, in, in.byteSize()));
    }

    static float[] measure(Kernel kernel, float[] query, MemorySegment matrix, int[] rows) {
        return call(() -> {
            float[] sums = new float[rows.length];
            MEASURE.invokeExact(
                    kernel.code(),
                    MemorySegment.ofArray(query),
                    query.length,
                    matrix,
                    MemorySegment.ofArray(rows),
                    rows.length,
                    MemorySegment.ofArray(sums));
            return sums;
        });
    }

    private static <T> T call(Call<T> call) {
        try {
            return call.make();
        } catch (Throwable misuse) {
            throw new IllegalStateException(misuse);
        }
    }

    private static MethodHandle bind(String name, FunctionDescriptor signature, Linker.Option... options) {
        return Linker.nativeLinker().downcallHandle(NativeLibrary.symbols().findOrThrow(name), signature, options);
    }
}
