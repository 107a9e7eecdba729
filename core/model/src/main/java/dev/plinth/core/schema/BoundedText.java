package dev.plinth.core.schema;

import dev.plinth.core.schema.TypeHandler.Rejected;

/** Text that refuses to be read much more often than once, and so ends a pattern that backtracks without end. */
final class BoundedText implements CharSequence {
    private static final long READS_OF_ANY_TEXT = 10_000_000;
    private static final long READS_OF_EACH_CHARACTER = 20;

    private final String text;
    private final String pattern;
    private long readsLeft;

    /** @param pattern for the refusal to name */
    BoundedText(String text, String pattern) {
        this.text = text;
        this.pattern = pattern;
        this.readsLeft = READS_OF_ANY_TEXT + READS_OF_EACH_CHARACTER * text.length();
    }

    @Override
    public char charAt(int index) {
        if (--readsLeft < 0) {
            throw tooLong();
        }
        return text.charAt(index);
    }

    @Override
    public int length() {
        return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
        return text.subSequence(start, end);
    }

    @Override
    public String toString() {
        return text;
    }

    Rejected tooLong() {
        return new Rejected("short enough to check against " + pattern);
    }
}
