package dev.plinth.vector.graph;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.simd.MemoryBudget;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An HNSW graph over rows 0, 1, 2 and so on. Nothing is ever removed from it, since usearch has mixed up keys that
 * were removed and added again; a search is told which rows count. Any number of threads may use it: searches wait
 * for one of its slots, and whatever changes it runs alone.
 */
public final class Graph implements AutoCloseable {
    private static final int SLOTS = Math.min(32, Runtime.getRuntime().availableProcessors());
    private static final int BLOCK_BYTES = 1 << 16;

    private final Quantizer quantizer;
    private final VectorOptions options;
    private final MemoryBudget budget;
    private final MemorySegment handle;
    private final ReadWriteLock lock = new ReentrantReadWriteLock(true);
    private final Semaphore vacancies = new Semaphore(SLOTS);
    private final Queue<Integer> slots =
            new ConcurrentLinkedQueue<>(IntStream.range(0, SLOTS).boxed().toList());
    private volatile int size;
    private long charged;
    private boolean usable = true;

    public Graph(Quantizer quantizer, VectorOptions options, MemoryBudget budget) {
        this.quantizer = quantizer;
        this.options = options;
        this.budget = budget;
        this.handle = GraphCalls.create(
                quantizer.kernel(), quantizer.quantization(), quantizer.paddedDimensions(), options.m(), SLOTS);
        if (handle.equals(MemorySegment.NULL)) {
            throw outOfMemory();
        }
    }

    public Quantizer quantizer() {
        return quantizer;
    }

    public int size() {
        return size;
    }

    public long bytes() {
        return holding(lock.readLock(), () -> charged);
    }

    /** Adds the next rows, on every core. */
    public void add(List<float[]> vectors) {
        try (Arena arena = Arena.ofConfined()) {
            int bytes = quantizer.codeBytes();
            MemorySegment codes = arena.allocate((long) bytes * vectors.size());
            for (int index = 0; index < vectors.size(); index++) {
                MemorySegment.copy(
                        quantizer.encode(vectors.get(index)), 0, codes, JAVA_BYTE, (long) index * bytes, bytes);
            }
            size = holding(lock.writeLock(), () -> {
                charge(vectors.size() * (bytes + (2L * options.m() + 8) * Integer.BYTES));
                return size + checked(GraphCalls.add(handle, size, codes, vectors.size(), options.efConstruction()));
            });
        }
    }

    /**
     * The rows whose codes are nearest to the query's, in order.
     *
     * @param allowed null for all
     * @param unseen whether to search as if the graph did not hold the query itself
     */
    public int[] search(float[] query, int wanted, int ef, @Nullable BitSet allowed, boolean unseen) {
        vacancies.acquireUninterruptibly();
        int slot = slots.remove();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment code = arena.allocateFrom(JAVA_BYTE, quantizer.encode(query));
            MemorySegment bits =
                    allowed == null ? MemorySegment.NULL : arena.allocateFrom(JAVA_LONG, allowed.toLongArray());
            MemorySegment rows = arena.allocate(JAVA_INT, wanted);
            int found = holding(
                    lock.readLock(),
                    () -> checked(GraphCalls.search(handle, slot, code, Math.max(ef, wanted), unseen, bits, rows)));
            return rows.asSlice(0, (long) found * Integer.BYTES).toArray(JAVA_INT);
        } finally {
            slots.add(slot);
            vacancies.release();
        }
    }

    public void save(DataOutput out) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = holding(lock.readLock(), () -> {
                MemorySegment saved = arena.allocate(GraphCalls.length(handle));
                checked(GraphCalls.save(handle, saved));
                return saved;
            });
            out.writeLong(bytes.byteSize());
            for (long offset = 0; offset < bytes.byteSize(); offset += BLOCK_BYTES) {
                out.write(bytes.asSlice(offset, Math.min(BLOCK_BYTES, bytes.byteSize() - offset))
                        .toArray(JAVA_BYTE));
            }
        }
    }

    /** Native code trusts what it is given, so the input must check its own bytes. */
    public void restore(DataInput in) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = arena.allocate(in.readLong());
            for (long offset = 0; offset < bytes.byteSize(); offset += BLOCK_BYTES) {
                byte[] block = new byte[(int) Math.min(BLOCK_BYTES, bytes.byteSize() - offset)];
                in.readFully(block);
                MemorySegment.copy(block, 0, bytes, JAVA_BYTE, offset, block.length);
            }
            size = holding(lock.writeLock(), () -> {
                charge(bytes.byteSize());
                return checked(GraphCalls.load(handle, bytes));
            });
        }
    }

    @Override
    public void close() {
        lock.writeLock().lock();
        try {
            if (usable) {
                usable = false;
                GraphCalls.free(handle);
                budget.give(charged);
            }
        } finally {
            lock.writeLock().unlock();
        }
    }

    private <T> T holding(Lock held, Supplier<T> call) {
        held.lock();
        try {
            if (!usable) {
                throw ErrorCode.UNAVAILABLE.because("The index has been closed. Try again.");
            }
            return call.get();
        } finally {
            held.unlock();
        }
    }

    private void charge(long bytes) {
        budget.take(bytes);
        charged += bytes;
    }

    private static int checked(int result) {
        if (result < 0) {
            throw outOfMemory();
        }
        return result;
    }

    private static PlinthException outOfMemory() {
        return ErrorCode.OVERLOADED.because("There is not enough memory for the vector index.");
    }
}
