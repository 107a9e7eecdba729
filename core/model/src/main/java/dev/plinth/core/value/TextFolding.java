package dev.plinth.core.value;

import dev.plinth.core.text.MarkRuns;
import java.text.Normalizer;
import java.util.regex.Pattern;

/**
 * How text matching ignores case and accents. Every store folds its side by the same steps, so that all agree:
 * decompose, drop the combining marks U+0300 to U+036F, compose, lower each character, and replace {@link #FROM}.
 */
public final class TextFolding {
    /** Letters whose stroke or form Unicode does not treat as a combining mark. */
    public static final String FROM = "øłđħıς";

    public static final String TO = "oldhiσ";

    private static final Pattern MARKS = Pattern.compile("[\\u0300-\\u036f]");

    private TextFolding() {}

    public static String fold(String text) {
        String bare =
                MARKS.matcher(MarkRuns.normalize(text, Normalizer.Form.NFD)).replaceAll("");
        StringBuilder folded = new StringBuilder(bare.length());
        MarkRuns.normalize(bare, Normalizer.Form.NFC)
                .codePoints()
                .map(Character::toLowerCase)
                .forEach(letter -> {
                    int replaced = FROM.indexOf(letter);
                    folded.appendCodePoint(replaced < 0 ? letter : TO.charAt(replaced));
                });
        return folded.toString();
    }
}
