package dev.plinth.vector.snapshot;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.vector.simd.Region;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Writes a snapshot: a mark of its format, a random number, and then sealed blocks that hold its {@link Stamp} and its
 * content. Vectors that are to be mapped lie in one run between two blocks, the second of which has their checksum.
 */
public final class SnapshotOutput extends DataOutputStream {
    /** "PlinthS" in ASCII, then the version. */
    static final long FORMAT = 0x506C696E74685301L;

    private static final int ALIGNMENT = 64;

    private final DataOutputStream file;
    private final @Nullable FileChannel mappable;

    private SnapshotOutput(DataOutputStream file, @Nullable FileChannel mappable, BlockSeal seal, long firstPlace) {
        super(new BlockOutput(file, seal, firstPlace));
        this.file = file;
        this.mappable = mappable;
    }

    /** For another machine, which has no key. */
    public static SnapshotOutput foreign(OutputStream target, Stamp stamp) throws IOException {
        return begin(target, null, new BlockSeal.Checksum(), stamp);
    }

    /** @param mappable what the target writes to; null to keep everything in blocks */
    static SnapshotOutput begin(OutputStream target, @Nullable FileChannel mappable, BlockSeal seal, Stamp stamp)
            throws IOException {
        DataOutputStream file = new DataOutputStream(new BufferedOutputStream(target, BlockOutput.BLOCK_BYTES));
        long firstPlace = ThreadLocalRandom.current().nextLong();
        file.writeLong(FORMAT);
        file.writeLong(firstPlace);
        SnapshotOutput out = new SnapshotOutput(file, mappable, seal, firstPlace);
        out.writeUTF(stamp.identity());
        out.writeLong(stamp.position());
        return out;
    }

    @Override
    public void flush() throws IOException {
        super.flush();
        file.flush();
    }

    /** Gives them mapped from the file, if that is how they are served. The caller then closes the region. */
    public Optional<Region> writeVectors(List<float[]> vectors) throws IOException {
        writeBoolean(mappable != null);
        if (mappable == null) {
            for (float[] vector : vectors) {
                write(new Floats(vector).pack());
            }
            return Optional.empty();
        }
        flush();
        long afterHeader = mappable.position() + Long.BYTES + 1;
        int padding = Math.floorMod(-afterHeader, ALIGNMENT);
        long start = afterHeader + padding;
        file.writeLong(start);
        file.writeByte(padding);
        file.write(new byte[padding]);
        CRC32C sum = new CRC32C();
        for (float[] vector : vectors) {
            byte[] packed = new Floats(vector).pack();
            sum.update(packed);
            file.write(packed);
        }
        file.flush();
        writeLong(sum.getValue());
        return Optional.of(Region.map(mappable, start, mappable.position() - start));
    }
}
