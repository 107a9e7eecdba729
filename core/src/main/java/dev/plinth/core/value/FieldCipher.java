package dev.plinth.core.value;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.settings.Settings;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Seals the values of encrypted columns with AES-256-GCM under the operator's key. A sealed value is {@code v1:} and
 * the base64 of a random nonce and the ciphertext of the value's JSON. The column's id is authenticated with it, so a
 * value copied into another column does not open.
 */
public final class FieldCipher {
    private static final String SETTING = "ENCRYPTION_KEY";
    private static final String FORMAT = "v1:";
    private static final int SHORTEST_KEY = 32;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final @Nullable SecretKeySpec key;

    private FieldCipher(@Nullable SecretKeySpec key) {
        this.key = key;
    }

    public static FieldCipher from(Settings settings) {
        return new FieldCipher(
                settings.text(SETTING).map(FieldCipher::deriveKey).orElse(null));
    }

    public boolean hasKey() {
        return key != null;
    }

    /** What to store for a value: the value itself unless the column is encrypted. */
    public @Nullable Object seal(Column column, @Nullable Object value) {
        if (!column.encrypted() || value == null) {
            return value;
        }
        byte[] nonce = new byte[NONCE_BYTES];
        RANDOM.nextBytes(nonce);
        byte[] sealed =
                run(Cipher.ENCRYPT_MODE, column, nonce, Json.render(out -> Values.write(column, value, false, out)));
        return FORMAT
                + Base64.getEncoder()
                        .encodeToString(ByteBuffer.allocate(NONCE_BYTES + sealed.length)
                                .put(nonce)
                                .put(sealed)
                                .array());
    }

    /** The value behind what is stored. */
    public @Nullable Object open(Column column, @Nullable Object stored) {
        if (!column.encrypted() || !(stored instanceof String text)) {
            return stored;
        }
        byte[] bytes =
                text.startsWith(FORMAT) ? Base64.getMimeDecoder().decode(text.substring(FORMAT.length())) : new byte[0];
        if (bytes.length <= NONCE_BYTES) {
            throw cannotOpen(column);
        }
        byte[] json = run(
                Cipher.DECRYPT_MODE,
                column,
                Arrays.copyOf(bytes, NONCE_BYTES),
                Arrays.copyOfRange(bytes, NONCE_BYTES, bytes.length));
        return Values.toCompare(column.kind(), column.name(), Json.read(json, JsonNode.class));
    }

    private byte[] run(int mode, Column column, byte[] nonce, byte[] input) {
        if (key == null) {
            throw ErrorCode.UNAVAILABLE.because(
                    "\"" + column.name() + "\" is encrypted, and this server has no " + SETTING + ".");
        }
        try {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
            cipher.updateAAD(
                    ByteBuffer.allocate(Long.BYTES).putLong(column.id()).array());
            return cipher.doFinal(input);
        } catch (GeneralSecurityException wrongKey) {
            throw cannotOpen(column);
        }
    }

    private static PlinthException cannotOpen(Column column) {
        return ErrorCode.UNAVAILABLE.because("\"" + column.name() + "\" cannot be decrypted: " + SETTING
                + " is not the key that it was saved with, or the value was altered.");
    }

    private static SecretKeySpec deriveKey(String secret) {
        if (secret.length() < SHORTEST_KEY) {
            throw new StartupException(SETTING + " must have at least " + SHORTEST_KEY
                    + " characters; make one with: openssl rand -base64 32");
        }
        return new SecretKeySpec(HexFormat.of().parseHex(Digests.sha256(secret)), "AES");
    }
}
