package dev.plinth.vector.snapshot;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.vector.simd.Matrix;
import dev.plinth.vector.simd.Region;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import java.io.BufferedInputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/** Reads what {@link SnapshotOutput} wrote. */
public final class SnapshotInput extends DataInputStream {
    private static final int CHECKED_AT_ONCE = 1 << 20;

    private final DataInputStream file;
    private final @Nullable FileChannel mappable;
    private final boolean foreign;
    private final Stamp stamp;

    /** @param mappable what the source reads from; null to read all vectors into memory */
    SnapshotInput(InputStream source, @Nullable FileChannel mappable, BlockSeal seal, boolean foreign)
            throws IOException {
        DataInputStream opened = new DataInputStream(new BufferedInputStream(source));
        if (opened.readLong() != SnapshotOutput.FORMAT) {
            throw new IOException("it is in another format");
        }
        super(new BlockInput(opened, seal, opened.readLong()));
        this.file = opened;
        this.mappable = mappable;
        this.foreign = foreign;
        this.stamp = new Stamp(readUTF(), readLong());
    }

    public static SnapshotInput foreign(InputStream source) throws IOException {
        return new SnapshotInput(source, null, new BlockSeal.Checksum(), true);
    }

    public static String reason(IOException unusable) {
        return unusable instanceof EOFException ? "it is cut short" : String.valueOf(unusable.getMessage());
    }

    public Stamp stamp() {
        return stamp;
    }

    /** Whether it comes from outside this node. */
    public boolean isForeign() {
        return foreign;
    }

    /** Fills an empty matrix. */
    public void readVectors(int count, Matrix matrix) throws IOException {
        int rowBytes = matrix.dimensions() * Float.BYTES;
        if (!readBoolean()) {
            copy(this, count, matrix);
            return;
        }
        long start = file.readLong();
        file.skipNBytes(file.readUnsignedByte());
        CRC32C sum = new CRC32C();
        if (mappable == null) {
            copy(new DataInputStream(new CheckedInputStream(file, sum)), count, matrix);
        } else {
            long length = (long) count * rowBytes;
            file.skipNBytes(length);
            Region region = Region.map(mappable, Math.max(0, start), length);
            matrix.serveFrom(region);
            for (long offset = 0; offset < length; offset += CHECKED_AT_ONCE) {
                sum.update(region.bytes()
                        .asSlice(offset, Math.min(CHECKED_AT_ONCE, length - offset))
                        .asByteBuffer());
            }
        }
        if (readLong() != sum.getValue()) {
            throw new IOException("its checksum is wrong");
        }
    }

    private static void copy(DataInput in, int count, Matrix matrix) throws IOException {
        byte[] packed = new byte[matrix.dimensions() * Float.BYTES];
        while (matrix.size() < count) {
            in.readFully(packed);
            matrix.add(Floats.unpack(packed).values());
        }
    }
}
