package dev.plinth.schema.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** The names that work on every database and in every API. */
public final class NameCheck {
    private static final int MOST_BYTES = 63;

    /** Plinth's own objects in the database, two names that the API uses, and what cannot be a segment of a path. */
    private static final Pattern RESERVED_TABLE = Pattern.compile("(?i)plinth_.*|_users|table_definition|\\.+|.*/.*");

    /** What a record, a filter or the database itself already means by a key. */
    private static final Pattern RESERVED_FIELD = Pattern.compile(
            "expand|\\*|[_$](and|or|not|some|every|none)|@request\\..*|.*\\+|tableoid|ctid|[xc](min|max)");

    private NameCheck() {}

    public static Optional<String> tableProblem(String name) {
        return problem(name, RESERVED_TABLE, "The name is reserved, or cannot be part of a URL.");
    }

    public static Optional<String> fieldProblem(String name) {
        return problem(name, RESERVED_FIELD, "The name has a meaning of its own in records, filters or the database.");
    }

    /** Names that are the same once folded cannot stand side by side. */
    public static String folded(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    static boolean fits(String name) {
        return name.getBytes(UTF_8).length <= MOST_BYTES;
    }

    static void table(String name) {
        tableProblem(name).ifPresent(reason -> refuse("A table", name, reason));
    }

    static void field(String table, String name) {
        fieldProblem(name).ifPresent(reason -> refuse("A field of " + table, name, reason));
    }

    private static Optional<String> problem(String name, Pattern reserved, String whyReserved) {
        if (name.isBlank() || !name.equals(name.strip()) || name.chars().anyMatch(Character::isISOControl)) {
            return Optional.of("A name is not empty, and has no control characters and no spaces at its ends.");
        }
        if (!fits(name)) {
            return Optional.of("A name has at most " + MOST_BYTES + " bytes in UTF-8.");
        }
        return reserved.matcher(name).matches() ? Optional.of(whyReserved) : Optional.empty();
    }

    private static void refuse(String what, String name, String reason) {
        throw ErrorCode.INVALID_SCHEMA.because(
                what + " cannot be called " + Json.excerpt(TextNode.valueOf(name)) + ". " + reason);
    }
}
