package dev.plinth.store.mysql.sql;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.value.TextFolding;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;

/**
 * Writes a {@link TextMatch} as a regular expression that both PCRE and ICU read. The server cannot fold text as
 * {@link TextFolding} does, and none of its collations agrees with it, so each letter becomes the class of all that fold to it.
 */
final class FoldedPattern {
    private static final String MARKS = "[\\x{300}-\\x{36f}]*+";

    /** Nothing above it has a case or a canonical decomposition. */
    private static final int LAST_FOLDING = 0x2FA1D;

    private final Map<String, StringBuilder> variants = new HashMap<>();

    /** Takes some tens of milliseconds. */
    FoldedPattern() {
        for (int point = 0; point <= LAST_FOLDING; point++) {
            String letter = Character.toString(point);
            boolean mayFold = Character.toLowerCase(point) != point
                    || TextFolding.FROM.indexOf(point) >= 0
                    || (!isHangul(point) && !Normalizer.isNormalized(letter, Normalizer.Form.NFD));
            if (mayFold) {
                variants.computeIfAbsent(TextFolding.fold(letter), _ -> new StringBuilder())
                        .append(escaped(point));
            }
        }
    }

    String of(TextMatch match) {
        return "(?-i)"
                + (match.place() == TextMatch.Place.START ? "\\A" + MARKS : "")
                + match.folded()
                        .codePoints()
                        .mapToObj(point -> letter(point) + MARKS)
                        .collect(joining())
                + (match.place() == TextMatch.Place.END ? "\\z" : "");
    }

    /** A letter such as a Hangul syllable may also be stored as its parts. */
    private String letter(int point) {
        String letter = Character.toString(point);
        String whole = "[" + escaped(point) + variants.getOrDefault(letter, new StringBuilder()) + "]";
        String parts = Normalizer.normalize(letter, Normalizer.Form.NFD);
        return parts.equals(letter)
                ? whole
                : "(?:" + whole + "|"
                        + parts.codePoints().mapToObj(FoldedPattern::escaped).collect(joining()) + ")";
    }

    private static boolean isHangul(int point) {
        return point >= 0xAC00 && point <= 0xD7A3;
    }

    private static String escaped(int point) {
        return Character.isLetterOrDigit(point) ? Character.toString(point) : "\\x{" + Integer.toHexString(point) + "}";
    }
}
