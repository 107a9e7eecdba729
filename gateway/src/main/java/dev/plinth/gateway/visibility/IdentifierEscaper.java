package dev.plinth.gateway.visibility;

import java.util.regex.Pattern;

/** Spells any name in ASCII letters, digits and underscores. Different names always get different spellings. */
public final class IdentifierEscaper {
    private static final Pattern NEEDS_ESCAPE = Pattern.compile(String.join(
            "|",
            "[^A-Za-z0-9_]",
            "^[0-9]",
            // GraphQL reserves two leading underscores, and what follows this one may begin with another.
            "^_(?![A-Za-z0-9])",
            // It would read as an escape.
            "_(?=x[0-9A-F]{4})"));

    private IdentifierEscaper() {}

    /** {@code unit price} is {@code unit_x0020_price}. */
    public static String of(String name) {
        return NEEDS_ESCAPE
                .matcher(name)
                .replaceAll(found -> "_x%04X_".formatted(found.group().codePointAt(0)));
    }
}
