package dev.plinth.core.value;

import static dev.plinth.core.settings.SettingRegistry.ENCRYPTION_KEY;
import static dev.plinth.core.settings.SettingRegistry.ENCRYPTION_KEY_PREVIOUS;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.Settings;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Seals the values of encrypted columns with AES-256-GCM under the operator's key. A sealed value is {@code v1:} and
 * the base64 of a random nonce and the ciphertext of the value's JSON. The column's id is authenticated with it, so a
 * value copied into another column does not open. A value does not name its key: during a rotation both are tried.
 */
public final class FieldCipher {
    public static final String FORMAT = "v1:";

    private static final int SHORTEST_KEY = 32;
    private static final int NONCE_BYTES = 12;
    private static final int NONCE_END = FORMAT.length() + NONCE_BYTES / 3 * 4;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final @Nullable SecretKeySpec key;
    private final @Nullable SecretKeySpec previous;

    /** The key that opens a sealed value. */
    public enum Opener {
        CURRENT,
        PREVIOUS,
        NEITHER
    }

    private FieldCipher(@Nullable SecretKeySpec key, @Nullable SecretKeySpec previous) {
        this.key = key;
        this.previous = previous;
    }

    public static FieldCipher from(Settings settings) {
        SecretKeySpec key = deriveKey(settings, ENCRYPTION_KEY);
        SecretKeySpec previous = deriveKey(settings, ENCRYPTION_KEY_PREVIOUS);
        if (key == null && previous != null) {
            throw new StartupException(
                    ENCRYPTION_KEY_PREVIOUS.name() + " needs " + ENCRYPTION_KEY.name() + ", the key that replaces it.");
        }
        return new FieldCipher(key, Objects.equals(key, previous) ? null : previous);
    }

    public boolean hasKey() {
        return key != null;
    }

    /** Tells one key from another, and may be stored and shown. */
    public Optional<String> fingerprint() {
        return Optional.ofNullable(key).map(present -> Digests.fingerprint(present.getEncoded()));
    }

    public Optional<String> previousFingerprint() {
        return Optional.ofNullable(previous).map(present -> Digests.fingerprint(present.getEncoded()));
    }

    /** What to store for a value: the value itself unless the column is encrypted. */
    public @Nullable Object seal(Column column, @Nullable Object value) {
        if (!column.encrypted() || value == null) {
            return value;
        }
        if (key == null) {
            throw noKey("\"" + column.name() + "\"");
        }
        byte[] nonce = new byte[NONCE_BYTES];
        RANDOM.nextBytes(nonce);
        return encrypt(key, column.id(), nonce, Json.render(out -> Values.write(column, value, false, out)));
    }

    /**
     * The value behind what a row stores. A failure names the record.
     *
     * @param row gives the row's cell for the column, and for each column of the table's key
     */
    public @Nullable Object open(Table table, Column column, Function<Column, @Nullable Object> row) {
        Object stored = row.apply(column);
        if (!column.encrypted() || !(stored instanceof String text)) {
            return stored;
        }
        return tryToOpen(column, text).orElseThrow(() -> {
            List<String> parts = table.key().stream()
                    .map(part -> String.valueOf(row.apply(part)))
                    .toList();
            String id = parts.isEmpty() ? "" : RecordId.write(table, parts);
            return cannotOpen("\"" + column.name() + "\" of record " + Json.excerpt(TextNode.valueOf(id)) + " in "
                            + table.name())
                    .with("table", table.name())
                    .with("field", column.name())
                    .with("recordId", id);
        });
    }

    public Opener openerOf(long columnId, String sealed) {
        if (decrypt(key, columnId, sealed) != null) {
            return Opener.CURRENT;
        }
        return decrypt(previous, columnId, sealed) == null ? Opener.NEITHER : Opener.PREVIOUS;
    }

    /**
     * Moves a value from the previous key to the current one, and leaves any other as it is. The nonce stays, which is
     * safe because no key ever meets it with another plaintext, so the value keeps its length and its {@link #identity}.
     */
    public String reseal(long columnId, String sealed) {
        byte[] json = decrypt(previous, columnId, sealed);
        return json == null
                ? sealed
                : encrypt(requireNonNull(key), columnId, Arrays.copyOf(decode(sealed), NONCE_BYTES), json);
    }

    /** The part of a sealed value that changes with every write, and not with the key. */
    public static String identity(String sealed) {
        return sealed.substring(0, Math.min(sealed.length(), NONCE_END));
    }

    Optional<Object> tryToOpen(Column column, String sealed) {
        byte[] json = decrypt(key, column.id(), sealed);
        return Optional.ofNullable(json == null ? decrypt(previous, column.id(), sealed) : json)
                .map(opened -> Values.toCompare(column.kind(), column.name(), Json.read(opened, JsonNode.class)));
    }

    PlinthException cannotOpen(String subject) {
        return key == null
                ? noKey(subject)
                : ErrorCode.UNAVAILABLE.because(subject + " cannot be decrypted: " + ENCRYPTION_KEY.name()
                        + " is not the key that it was saved with, or the value was altered.");
    }

    private static PlinthException noKey(String subject) {
        return ErrorCode.UNAVAILABLE.because(
                subject + " is encrypted, and this server has no " + ENCRYPTION_KEY.name() + ".");
    }

    private static String encrypt(SecretKeySpec key, long columnId, byte[] nonce, byte[] json) {
        try {
            byte[] sealed = cipher(Cipher.ENCRYPT_MODE, key, columnId, nonce).doFinal(json);
            return FORMAT
                    + Base64.getEncoder()
                            .encodeToString(ByteBuffer.allocate(NONCE_BYTES + sealed.length)
                                    .put(nonce)
                                    .put(sealed)
                                    .array());
        } catch (GeneralSecurityException requiredOfEveryJdk) {
            throw new IllegalStateException(requiredOfEveryJdk);
        }
    }

    private static byte @Nullable [] decrypt(@Nullable SecretKeySpec key, long columnId, String sealed) {
        if (key == null || !sealed.startsWith(FORMAT)) {
            return null;
        }
        try {
            byte[] bytes = decode(sealed);
            return bytes.length < NONCE_BYTES + TAG_BITS / Byte.SIZE
                    ? null
                    : cipher(Cipher.DECRYPT_MODE, key, columnId, bytes)
                            .doFinal(bytes, NONCE_BYTES, bytes.length - NONCE_BYTES);
        } catch (GeneralSecurityException | IllegalArgumentException otherKeyOrAltered) {
            return null;
        }
    }

    private static byte[] decode(String sealed) {
        return Base64.getMimeDecoder().decode(sealed.substring(FORMAT.length()));
    }

    /** @param nonce is at the start of these bytes */
    private static Cipher cipher(int mode, SecretKeySpec key, long columnId, byte[] nonce)
            throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce, 0, NONCE_BYTES));
        cipher.updateAAD(ByteBuffer.allocate(Long.BYTES).putLong(columnId).array());
        return cipher;
    }

    private static @Nullable SecretKeySpec deriveKey(Settings settings, Setting<Optional<String>> setting) {
        String secret = settings.get(setting).orElse(null);
        if (secret != null && secret.length() < SHORTEST_KEY) {
            throw new StartupException(setting.name() + " must have at least " + SHORTEST_KEY
                    + " characters; make one with: openssl rand -base64 32");
        }
        return secret == null ? null : new SecretKeySpec(HexFormat.of().parseHex(Digests.sha256(secret)), "AES");
    }
}
