package dev.plinth.schema.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.util.Locale;
import java.util.regex.Pattern;

/** The names that work on every database and through every door. */
final class NameCheck {
    private static final int MOST_BYTES = 63;

    /** Plinth's own tables in the database, and the other name of the accounts. */
    private static final Pattern RESERVED_TABLE = Pattern.compile("(?i)plinth_.*|_users|table_definition");

    /** What a record, a filter or the database itself already means by a key. */
    private static final Pattern RESERVED_FIELD = Pattern.compile(
            "expand|\\*|[_$](and|or|not)|_(some|every|none)|@request\\..*|.*\\+|tableoid|ctid|[xc](min|max)");

    private NameCheck() {}

    static boolean fits(String name) {
        return name.getBytes(UTF_8).length <= MOST_BYTES;
    }

    static void table(String name) {
        general("A table", name);
        if (RESERVED_TABLE.matcher(name).matches() || name.contains("/") || name.matches("\\.+")) {
            throw refusal("A table", name, "that name is reserved, or cannot be part of a URL");
        }
    }

    static void field(String table, String name) {
        general("A field of " + table, name);
        if (RESERVED_FIELD.matcher(name).matches()) {
            throw refusal(
                    "A field of " + table,
                    name,
                    "that name has a meaning of its own in records, filters or the database");
        }
    }

    static String folded(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    private static void general(String what, String name) {
        if (name.isBlank() || !name.equals(name.strip()) || name.chars().anyMatch(Character::isISOControl)) {
            throw refusal(what, name, "a name is not empty, and has no control characters or spaces at its ends");
        }
        if (!fits(name)) {
            throw refusal(what, name, "a name has at most " + MOST_BYTES + " bytes in UTF-8");
        }
    }

    private static PlinthException refusal(String what, String name, String reason) {
        return ErrorCode.INVALID_SCHEMA.because(
                what + " cannot be called " + Json.excerpt(TextNode.valueOf(name)) + ": " + reason + ".");
    }
}
