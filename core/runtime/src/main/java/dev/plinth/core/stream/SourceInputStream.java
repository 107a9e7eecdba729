package dev.plinth.core.stream;

import dev.plinth.core.contract.stream.StreamContract.Chunk;
import java.io.InputStream;

/** A source as a blocking stream, for a virtual thread. A failure of the source is thrown as it is, unchecked. */
public final class SourceInputStream extends InputStream {
    private final Source<Chunk> source;
    private Chunk chunk = Chunk.NOT_YET;
    private int position;

    public SourceInputStream(Source<Chunk> source) {
        this.source = source;
    }

    @Override
    public int read() {
        return hasMore() ? Byte.toUnsignedInt(chunk.bytes()[position++]) : -1;
    }

    @Override
    public int read(byte[] target, int offset, int length) {
        if (length == 0) {
            return 0;
        }
        if (!hasMore()) {
            return -1;
        }
        int count = Math.min(length, chunk.bytes().length - position);
        System.arraycopy(chunk.bytes(), position, target, offset, count);
        position += count;
        return count;
    }

    @Override
    public void close() {
        source.close();
    }

    private boolean hasMore() {
        while (position == chunk.bytes().length && !chunk.last()) {
            chunk = source.next().await();
            position = 0;
        }
        return position < chunk.bytes().length;
    }
}
