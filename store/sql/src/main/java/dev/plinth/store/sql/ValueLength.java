package dev.plinth.store.sql;

/** A cursor is asked for rows and not for bytes, so a scan of one column reads longer values apart, and fewer at a time. */
public enum ValueLength {
    SHORT("<= 2048", 1_000),
    MEDIUM("BETWEEN 2049 AND 65536", 32),
    LONG("> 65536", 1);

    private final String test;
    private final int rowsAtOnce;

    ValueLength(String test, int rowsAtOnce) {
        this.test = test;
        this.rowsAtOnce = rowsAtOnce;
    }

    /** The condition that a value is of this length, which no null meets. */
    public String of(String expression) {
        return "octet_length(" + expression + ") " + test;
    }

    public int rowsAtOnce() {
        return rowsAtOnce;
    }
}
