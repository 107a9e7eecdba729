package dev.plinth.core.value;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.UUID;

/** Makes the keys that the database does not. */
public final class Identifiers {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyz0123456789";
    private static final int TEXT_LENGTH = 15;

    private Identifiers() {}

    /** A version 7 UUID (RFC 9562): 48 bits of time in milliseconds, then random bits. */
    public static UUID uuid(Instant now) {
        ByteBuffer random = randomBytes(10);
        long high = (now.toEpochMilli() << 16) | 0x7000L | (random.getShort() & 0x0FFFL);
        long low = Long.MIN_VALUE | (random.getLong() >>> 2);
        return new UUID(high, low);
    }

    /** Fifteen lower-case letters and digits: 77 random bits. */
    public static String text() {
        ByteBuffer random = randomBytes(TEXT_LENGTH * Character.BYTES);
        StringBuilder id = new StringBuilder(TEXT_LENGTH);
        while (random.hasRemaining()) {
            id.append(ALPHABET.charAt(random.getChar() % ALPHABET.length()));
        }
        return id.toString();
    }

    private static ByteBuffer randomBytes(int count) {
        byte[] bytes = new byte[count];
        RANDOM.nextBytes(bytes);
        return ByteBuffer.wrap(bytes);
    }
}
