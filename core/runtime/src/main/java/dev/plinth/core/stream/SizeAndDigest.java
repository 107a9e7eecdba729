package dev.plinth.core.stream;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The size and SHA-256 of the bytes that have passed. */
public final class SizeAndDigest {
    private final MessageDigest digest;
    private long size;

    public SizeAndDigest() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException requiredOfEveryJdk) {
            throw new IllegalStateException(requiredOfEveryJdk);
        }
    }

    /** Copies a stream to its end, and closes neither side. */
    public static SizeAndDigest copy(InputStream from, OutputStream to) throws IOException {
        SizeAndDigest tally = new SizeAndDigest();
        byte[] buffer = new byte[64 * 1024];
        for (int count; (count = from.read(buffer)) >= 0; ) {
            tally.add(buffer, 0, count);
            to.write(buffer, 0, count);
        }
        return tally;
    }

    public void add(byte[] bytes, int offset, int length) {
        digest.update(bytes, offset, length);
        size += length;
    }

    public long size() {
        return size;
    }

    /** In lower-case hexadecimal. To be asked once, at the end. */
    public String sha256() {
        return HexFormat.of().formatHex(digest.digest());
    }
}
