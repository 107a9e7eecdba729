package dev.plinth.vector.snapshot;

import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes a stream as sealed blocks, each behind its length. */
final class BlockOutput extends OutputStream {
    static final int BLOCK_BYTES = 1 << 16;

    private final DataOutputStream file;
    private final BlockSeal seal;
    private final ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES);
    private long place;

    /** @param firstPlace differs from file to file, so that a block copied from another file is rejected */
    BlockOutput(DataOutputStream file, BlockSeal seal, long firstPlace) {
        this.file = file;
        this.seal = seal;
        this.place = firstPlace;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            int part = Math.min(length - done, block.remaining());
            block.put(bytes, offset + done, part);
            done += part;
            if (!block.hasRemaining()) {
                flush();
            }
        }
    }

    @Override
    public void flush() throws IOException {
        if (block.position() > 0) {
            byte[] sealed = seal.seal(place++, Arrays.copyOf(block.array(), block.position()));
            file.writeInt(sealed.length);
            file.write(sealed);
            block.clear();
        }
    }
}
