package dev.plinth.core.value;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;

/** Keeps an object as text that is sealed whenever there is a key, for what may hold the values of encrypted columns. */
public final class SealedJson {
    /** What stands in place of a column's id. */
    public static final long COLUMN_ID = 0;

    private static final Column SEALED = new Column(
            COLUMN_ID,
            "sealed",
            ColumnType.TEXT,
            null,
            false,
            Column.Origin.GIVEN,
            true,
            true,
            Column.Audience.SYSTEM,
            true,
            null,
            ColumnOptions.NONE,
            null,
            null);

    private SealedJson() {}

    public static String seal(FieldCipher cipher, Record value) {
        String json = new String(Json.bytes(value), UTF_8);
        return cipher.hasKey() ? (String) requireNonNull(cipher.seal(SEALED, json)) : json;
    }

    public static <T extends Record> T open(FieldCipher cipher, String stored, Class<T> type) {
        String json = stored.startsWith("{")
                ? stored
                : (String) cipher.tryToOpen(SEALED, stored)
                        .orElseThrow(() -> cipher.cannotOpen("A stored " + type.getSimpleName()));
        return Json.read(json.getBytes(UTF_8), type);
    }
}
