package dev.plinth.query.formats.read;

/**
 * Puts an apostrophe before text that a spreadsheet would run as a formula, and takes it off again. Text that already
 * looks guarded gets one more, so that every text comes back as it was.
 */
public final class FormulaGuard {
    private static final String TRIGGERS = "=+-@\t\r\n＝＋－＠";

    private FormulaGuard() {}

    public static String apply(String text) {
        return isRisky(text) ? "'" + text : text;
    }

    static String remove(String text) {
        return text.startsWith("'") && isRisky(text) ? text.substring(1) : text;
    }

    private static boolean isRisky(String text) {
        int index = 0;
        while (index < text.length() && (text.charAt(index) == '\'' || text.charAt(index) == ' ')) {
            index++;
        }
        return index < text.length() && TRIGGERS.indexOf(text.charAt(index)) >= 0;
    }
}
