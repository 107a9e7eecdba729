package dev.plinth.query.formats.cell;

import dev.plinth.core.text.MarkRuns;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The words that a cell may use in a column that does not hold text. */
final class CellText {
    private static final int LONGEST_WORD = 5;
    private static final Set<String> NO_VALUE = Set.of("", "null", "n/a", "#n/a", "na", "nan", "\\n");
    private static final Set<String> TRUE = Set.of("true", "yes", "y", "t", "on", "1");
    private static final Set<String> FALSE = Set.of("false", "no", "n", "f", "off", "0");

    private CellText() {}

    /** Without the space around it, and with typographic digits, spaces and minus signs made plain. */
    static String tidy(String text) {
        String plain = MarkRuns.normalize(text, Normalizer.Form.NFKC);
        return plain.replace('−', '-').strip();
    }

    static boolean meansNoValue(String tidy) {
        return tidy.length() <= LONGEST_WORD && NO_VALUE.contains(tidy.toLowerCase(Locale.ROOT));
    }

    static Optional<Boolean> truth(String tidy) {
        String word = tidy.toLowerCase(Locale.ROOT);
        return TRUE.contains(word) || FALSE.contains(word) ? Optional.of(TRUE.contains(word)) : Optional.empty();
    }
}
