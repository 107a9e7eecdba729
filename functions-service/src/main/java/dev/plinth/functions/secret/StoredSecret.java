package dev.plinth.functions.secret;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import java.util.Optional;

/**
 * A row of the secrets' table.
 *
 * @param id one of a fixed number of slots. Two new secrets cannot take the same slot, so the limit holds on any node
 */
record StoredSecret(int id, String name, String sealed) {
    private static final int FORMAT = 1;

    /** The name is sealed too, so that a value which was copied into another row does not open. */
    private record Content(int format, String name, String value) {}

    static String seal(FieldCipher cipher, String name, String value) {
        return SealedJson.seal(cipher, new Content(FORMAT, name, value));
    }

    /** Empty if it is under a key that this server lacks, or was altered. */
    Optional<String> open(FieldCipher cipher) {
        try {
            Content content = SealedJson.open(cipher, sealed, Content.class);
            return content.name().equals(name) ? Optional.of(content.value()) : Optional.empty();
        } catch (PlinthException unreadable) {
            return Optional.empty();
        }
    }
}
