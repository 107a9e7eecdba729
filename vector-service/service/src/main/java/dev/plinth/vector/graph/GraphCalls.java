package dev.plinth.vector.graph;

import static dev.plinth.vector.simd.NativeLibrary.bind;
import static dev.plinth.vector.simd.NativeLibrary.call;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.plinth.core.schema.Quantization;
import dev.plinth.vector.simd.Kernel;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** The graph's functions in {@code graph.cpp}, one for one. They check nothing: {@link Graph} does. */
final class GraphCalls {
    private static final MethodHandle NEW =
            bind("plinth_graph_new", FunctionDescriptor.of(ADDRESS, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT));
    private static final MethodHandle FREE = bind("plinth_graph_free", FunctionDescriptor.ofVoid(ADDRESS));
    private static final MethodHandle ADD =
            bind("plinth_graph_add", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT));
    private static final MethodHandle SEARCH = bind(
            "plinth_graph_search",
            FunctionDescriptor.of(
                    JAVA_INT, ADDRESS, JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT, JAVA_INT, ADDRESS, JAVA_INT, ADDRESS));
    private static final MethodHandle LENGTH = bind("plinth_graph_length", FunctionDescriptor.of(JAVA_LONG, ADDRESS));
    private static final MethodHandle SAVE =
            bind("plinth_graph_save", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_LONG));
    private static final MethodHandle LOAD =
            bind("plinth_graph_load", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_LONG));

    private GraphCalls() {}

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
            MemorySegment graph,
            int slot,
            MemorySegment query,
            int ef,
            boolean unseen,
            MemorySegment allowed,
            MemorySegment rows) {
        int wanted = (int) (rows.byteSize() / Integer.BYTES);
        int words = (int) (allowed.byteSize() / Long.BYTES);
        return call(
                () -> (int) SEARCH.invokeExact(graph, slot, query, wanted, ef, unseen ? 1 : 0, allowed, words, rows));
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
}
