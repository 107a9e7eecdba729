package dev.plinth.store.mongo.pipeline;

import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.error.ErrorCode;
import java.util.HexFormat;

/** The regular expression of a text match. Every character of the user's text is literal. */
final class TextPattern {
    /** Some releases of MongoDB take patterns of no more than 16 KB, and a character may become four bytes. */
    private static final int MOST_CHARACTERS = 4_000;

    private TextPattern() {}

    static String of(TextMatch match) {
        if (match.folded().length() > MOST_CHARACTERS) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "MongoDB cannot look for a text of more than " + MOST_CHARACTERS + " characters.");
        }
        StringBuilder pattern = new StringBuilder(match.place() == TextMatch.Place.START ? "^" : "");
        match.folded().codePoints().forEach(letter -> {
            if (letter < 0x80 && !Character.isLetterOrDigit(letter)) {
                pattern.append("\\x").append(HexFormat.of().toHexDigits((byte) letter));
            } else {
                pattern.appendCodePoint(letter);
            }
        });
        return pattern.append(match.place() == TextMatch.Place.END ? "\\z" : "").toString();
    }
}
