package dev.plinth.vector.keyword;

import com.ibm.icu.text.Normalizer2;
import java.io.IOException;
import java.io.Reader;

/**
 * Breaks long runs of combining marks, which no language has. Normalising one takes time by the square of its length,
 * so a single row could hold up an index for hours. A character gives way to a space, so that offsets stay true.
 */
final class ShortRuns extends Reader {
    /** As in Unicode's stream-safe text format. */
    private static final int LONGEST_RUN = 30;

    private final Reader text;
    private final Normalizer2 normalizer;
    private char previous;
    private int run;

    ShortRuns(Reader text, Normalizer2 normalizer) {
        this.text = text;
        this.normalizer = normalizer;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        int count = text.read(buffer, offset, length);
        for (int index = offset; index < offset + count; index++) {
            buffer[index] = pass(buffer[index]);
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }

    /** A surrogate pair counts at its second half, so both halves pass or neither does. */
    private char pass(char next) {
        boolean full = run == LONGEST_RUN;
        if (!Character.isHighSurrogate(next)) {
            int character = Character.isSurrogatePair(previous, next) ? Character.toCodePoint(previous, next) : next;
            run = full || normalizer.hasBoundaryBefore(character) ? 0 : run + 1;
        }
        previous = next;
        return full ? ' ' : next;
    }
}
