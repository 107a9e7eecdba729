package dev.plinth.vector.simd;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;

/** Bytes outside the heap, in memory or mapped from a file, which stay until they are closed. */
@SuppressWarnings("MustBeClosedChecker") // Closing the region closes its arena.
public record Region(Arena arena, MemorySegment bytes) implements AutoCloseable {
    private static final int CACHE_LINE = 64;

    public static Region allocate(long size) {
        Arena arena = Arena.ofShared();
        return new Region(arena, arena.allocate(size, CACHE_LINE));
    }

    /** The file may be deleted or replaced meanwhile, but must never be cut short. */
    public static Region map(FileChannel file, long offset, long size) throws IOException {
        Arena arena = Arena.ofShared();
        return new Region(arena, file.map(FileChannel.MapMode.READ_ONLY, offset, size, arena));
    }

    public long size() {
        return bytes.byteSize();
    }

    @Override
    public void close() {
        arena.close();
    }
}
