package dev.plinth.core.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** SHA-256, for fingerprints and for secrets that are stored only as their hash. */
public final class Digests {
    private Digests() {}

    /** In lower-case hexadecimal. */
    public static String sha256(byte[] content) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content));
        } catch (NoSuchAlgorithmException requiredOfEveryJdk) {
            throw new IllegalStateException(requiredOfEveryJdk);
        }
    }

    public static String sha256(String text) {
        return sha256(text.getBytes(UTF_8));
    }
}
