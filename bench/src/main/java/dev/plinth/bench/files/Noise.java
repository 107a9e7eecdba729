package dev.plinth.bench.files;

import dev.plinth.core.stream.SizeAndDigest;
import java.io.InputStream;
import java.util.SplittableRandom;

/** Bytes that do not repeat, made as they are read, and the hash of them. */
final class Noise extends InputStream {
    private final SplittableRandom random = new SplittableRandom(1);
    private final SizeAndDigest tally = new SizeAndDigest();
    private final long size;

    Noise(long size) {
        this.size = size;
    }

    String sha256() {
        return tally.sha256();
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] target, int offset, int length) {
        if (tally.size() == size) {
            return -1;
        }
        byte[] bytes = new byte[(int) Math.min(length, size - tally.size())];
        random.nextBytes(bytes);
        tally.add(bytes, 0, bytes.length);
        System.arraycopy(bytes, 0, target, offset, bytes.length);
        return bytes.length;
    }
}
