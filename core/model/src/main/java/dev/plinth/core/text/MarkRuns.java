package dev.plinth.core.text;

import java.text.Normalizer;

/**
 * Runs of combining marks. Normalising one takes time by the square of its length, in Java and in a database alike, so a
 * single value could hold a thread for hours.
 */
public final class MarkRuns {
    /** No language needs more than a few. */
    public static final int LONGEST = 500;

    private static final int FIRST_MARK = 0x300;

    private MarkRuns() {}

    /** Text with too long a run stays as it is. */
    public static String normalize(String text, Normalizer.Form form) {
        return areShort(text) ? Normalizer.normalize(text, form) : text;
    }

    public static boolean areShort(String text) {
        int run = 0;
        for (int index = 0; text.length() > LONGEST && index < text.length() && run <= LONGEST; ) {
            int codePoint = text.codePointAt(index);
            run = codePoint >= FIRST_MARK && isMark(codePoint) ? run + 1 : 0;
            index += Character.charCount(codePoint);
        }
        return run <= LONGEST;
    }

    /** The two half-width sound marks of Japanese count as letters, but decompose to marks. */
    private static boolean isMark(int codePoint) {
        int type = Character.getType(codePoint);
        return type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || codePoint == 0xFF9E
                || codePoint == 0xFF9F;
    }
}
