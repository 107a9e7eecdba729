package dev.plinth.core.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** SHA-256, for fingerprints, signatures, and secrets that are stored only as their hash. */
public final class Digests {
    private static final String HMAC = "HmacSHA256";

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

    /** Tells secrets apart, and tells no more of one than anything signed with it does. */
    public static String fingerprint(byte[] secret) {
        return HexFormat.of().formatHex(hmac(secret, "plinth fingerprint\n"), 0, 8);
    }

    /** HMAC-SHA256. */
    public static byte[] hmac(byte[] key, String text) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(key, HMAC));
            return mac.doFinal(text.getBytes(UTF_8));
        } catch (GeneralSecurityException requiredOfEveryJdk) {
            throw new IllegalStateException(requiredOfEveryJdk);
        }
    }
}
