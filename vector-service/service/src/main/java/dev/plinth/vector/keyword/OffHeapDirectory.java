package dev.plinth.vector.keyword;

import dev.plinth.vector.simd.MemoryBudget;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.SingleInstanceLockFactory;
import org.jspecify.annotations.Nullable;

/**
 * Lucene's files in memory, the larger ones outside the heap. They are not kept on disk, where they would show the words
 * that a snapshot encrypts. A file's memory is freed when it is deleted, which Lucene does once no searcher has it open.
 */
final class OffHeapDirectory extends FilterDirectory {
    private static final int SMALLEST_BLOCK_BITS = 10;

    /** A file moves to blocks twice as large whenever it has a hundred, so it reaches these at 400 KB. */
    private static final int LARGEST_BLOCK_BITS = 13;

    private final MemoryBudget budget;
    private final Outputs outputs;
    private final Map<String, Blocks> files = new HashMap<>();

    /** Gives the directory beneath the output for the file that is being created. */
    private static final class Outputs implements Supplier<ByteBuffersDataOutput> {
        private Blocks next;

        Outputs(Blocks first) {
            this.next = first;
        }

        @Override
        public ByteBuffersDataOutput get() {
            return new ByteBuffersDataOutput(
                    SMALLEST_BLOCK_BITS, LARGEST_BLOCK_BITS, next::allocate, ByteBuffersDataOutput.NO_REUSE);
        }
    }

    /** The memory of one file. */
    @SuppressWarnings("MustBeClosedChecker") // Freeing the blocks closes their arena.
    private static final class Blocks {
        private final MemoryBudget budget;
        private @Nullable Arena arena;
        private long bytes;

        Blocks(MemoryBudget budget) {
            this.budget = budget;
        }

        synchronized ByteBuffer allocate(int size) {
            if (size < 1 << LARGEST_BLOCK_BITS) {
                return ByteBuffer.allocate(size);
            }
            if (arena == null) {
                arena = Arena.ofShared();
            }
            budget.count(size);
            bytes += size;
            return arena.allocate(size).asByteBuffer();
        }

        synchronized void free() {
            if (arena != null) {
                arena.close();
                arena = null;
                budget.give(bytes);
                bytes = 0;
            }
        }
    }

    OffHeapDirectory(MemoryBudget budget) {
        this(budget, new Outputs(new Blocks(budget)));
    }

    private OffHeapDirectory(MemoryBudget budget, Outputs outputs) {
        super(new ByteBuffersDirectory(
                new SingleInstanceLockFactory(), outputs, ByteBuffersDirectory.OUTPUT_AS_MANY_BUFFERS));
        this.budget = budget;
        this.outputs = outputs;
    }

    /**
     * Lucene closes its writer permanently when a write fails. So the memory limit is checked before a write, never
     * during one.
     */
    synchronized void requireRoom() {
        if (files.values().stream().anyMatch(file -> file.bytes > 0)) {
            budget.take(0);
        }
    }

    @Override
    public synchronized IndexOutput createOutput(String name, IOContext context) throws IOException {
        outputs.next = new Blocks(budget);
        return kept(in.createOutput(name, context));
    }

    @Override
    public synchronized IndexOutput createTempOutput(String prefix, String suffix, IOContext context)
            throws IOException {
        outputs.next = new Blocks(budget);
        return kept(in.createTempOutput(prefix, suffix, context));
    }

    @Override
    public synchronized void rename(String source, String target) throws IOException {
        in.rename(source, target);
        files.put(target, files.remove(source));
    }

    @Override
    public synchronized void deleteFile(String name) throws IOException {
        in.deleteFile(name);
        Blocks blocks = files.remove(name);
        if (blocks != null) {
            blocks.free();
        }
    }

    @Override
    public synchronized void close() throws IOException {
        in.close();
        files.values().forEach(Blocks::free);
        files.clear();
    }

    private IndexOutput kept(IndexOutput output) {
        files.put(output.getName(), outputs.next);
        return output;
    }
}
