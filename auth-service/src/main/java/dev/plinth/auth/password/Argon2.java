package dev.plinth.auth.password;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;
import org.jspecify.annotations.Nullable;

/**
 * Argon2id at one cost, stored in the PHC string format, which carries its version and that cost.
 *
 * @param blocks memory that is wiped and used again; made anew for each hash, it would keep the collector busy
 */
record Argon2(int memoryKibibytes, int iterations, int lanes, Argon2BytesGenerator.BlockPool blocks) {
    static final int MOST_KIBIBYTES = 1 << 20;

    private static final String BASE64 = "((?:[A-Za-z0-9+/]{4}){2,64}(?:[A-Za-z0-9+/]{2,3})?)";
    private static final Pattern STORED = Pattern.compile(
            "\\$argon2id\\$v=19\\$m=([1-9]\\d{0,6}),t=([1-9]\\d?),p=([1-9]\\d?)\\$" + BASE64 + "\\$" + BASE64);

    private static final int SALT_BYTES = 16;
    private static final int HASH_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    /** @param atOnce how many hashes may be under way */
    static Argon2 of(int memoryKibibytes, int iterations, int atOnce) {
        return new Argon2(
                memoryKibibytes, iterations, 1, new Argon2BytesGenerator.FixedBlockPool(memoryKibibytes * atOnce));
    }

    String hash(String password) {
        byte[] salt = new byte[SALT_BYTES];
        RANDOM.nextBytes(salt);
        Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
        return "$argon2id$v=19$m=" + memoryKibibytes + ",t=" + iterations + ",p=" + lanes + "$"
                + base64.encodeToString(salt) + "$" + base64.encodeToString(derive(password, salt, HASH_BYTES));
    }

    /** With nothing usable to compare with, it still does the work, so that the time taken tells nothing. */
    boolean matches(String password, @Nullable String stored) {
        Matcher parts = STORED.matcher(requireNonNullElse(stored, ""));
        if (!parts.matches() || Integer.parseInt(parts.group(1)) > MOST_KIBIBYTES) {
            derive(password, new byte[SALT_BYTES], HASH_BYTES);
            return false;
        }
        Argon2 cost = new Argon2(
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(2)),
                Integer.parseInt(parts.group(3)),
                blocks);
        byte[] expected = Base64.getDecoder().decode(parts.group(5));
        return MessageDigest.isEqual(
                expected, cost.derive(password, Base64.getDecoder().decode(parts.group(4)), expected.length));
    }

    /** Normalises first, since keyboards differ in how they compose an accented letter. */
    private byte[] derive(String password, byte[] salt, int length) {
        Argon2BytesGenerator generator = new Argon2BytesGenerator();
        generator.init(new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
                .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                .withMemoryAsKB(memoryKibibytes)
                .withIterations(iterations)
                .withParallelism(lanes)
                .withSalt(salt)
                .withBlockPool(blocks)
                .build());
        byte[] hash = new byte[length];
        generator.generateBytes(
                Normalizer.normalize(password, Normalizer.Form.NFC).getBytes(UTF_8), hash);
        return hash;
    }
}
