package dev.plinth.query.formats.read;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;

/** Decoded text on its way to a parser. It refuses, by line, what is wrongly decoded or would fill the memory. */
final class CheckedText extends Reader {
    /** What the decoder puts for bytes that it cannot read: half a surrogate pair, which sound text never has. */
    static final char UNDECODABLE = '\uDFFF';

    /** Western words do not have this many accented letters in a row; other scripts read as Western do. */
    private static final int FOREIGN_RUN = 4;

    private final Reader text;
    private final Charset charset;
    private final boolean guessed;
    private final int longestRow;
    private long line = 1;
    private long rowLine = 1;
    private long rowLength;
    private int run;
    private char previous;

    CheckedText(Reader text, Charset charset, boolean guessed, int longestRow) {
        this.text = text;
        this.charset = charset;
        this.guessed = guessed;
        this.longestRow = longestRow;
    }

    /** Tells that the parser has let go of what it read so far. */
    void beginRow(long startingLine) {
        rowLine = startingLine;
        rowLength = 0;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        if (rowLength > longestRow) {
            throw FileRow.locate(
                    ErrorCode.LIMIT_EXCEEDED.because("The row is longer than " + longestRow
                            + " characters (MAX_BODY_SIZE). A quote may have been left open."),
                    rowLine);
        }
        int count = text.read(buffer, offset, length);
        for (int index = offset; index < offset + count; index++) {
            check(buffer[index]);
        }
        rowLength += count;
        return count;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }

    private void check(char character) {
        run = character > Byte.MAX_VALUE && character != previous ? run + 1 : 0;
        if (character == '\r' || (character == '\n' && previous != '\r')) {
            line++;
        } else if (character == 0) {
            throw refusal("The file holds a NUL character. Send CSV, TSV, JSON or JSON Lines without one, or xlsx.");
        } else if ((character == UNDECODABLE && !Character.isHighSurrogate(previous))
                || (guessed && run >= FOREIGN_RUN)) {
            throw refusal("The text is not " + (guessed ? "Unicode or " : "valid ") + charset.name()
                    + ". Save the file as UTF-8, or name its code page, as in encoding=windows-1251.");
        }
        previous = character;
    }

    private PlinthException refusal(String message) {
        return FileRow.locate(ErrorCode.INVALID_FILE.because(message), line);
    }
}
