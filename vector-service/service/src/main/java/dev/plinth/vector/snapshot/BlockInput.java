package dev.plinth.vector.snapshot;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Reads what {@link BlockOutput} wrote. No byte comes out before its block has been checked. */
final class BlockInput extends InputStream {
    private final DataInputStream file;
    private final BlockSeal seal;
    private ByteBuffer block = ByteBuffer.allocate(0);
    private long place;

    BlockInput(DataInputStream file, BlockSeal seal, long firstPlace) {
        this.file = file;
        this.seal = seal;
        this.place = firstPlace;
    }

    @Override
    public int read() throws IOException {
        return Byte.toUnsignedInt(filled().get());
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int part = length == 0 ? 0 : Math.min(length, filled().remaining());
        block.get(bytes, offset, part);
        return part;
    }

    private ByteBuffer filled() throws IOException {
        while (!block.hasRemaining()) {
            int length = file.readInt();
            if (length < 0 || length > 2 * BlockOutput.BLOCK_BYTES) {
                throw new IOException("it is damaged");
            }
            block = ByteBuffer.wrap(seal.open(place++, file.readNBytes(length)));
        }
        return block;
    }
}
