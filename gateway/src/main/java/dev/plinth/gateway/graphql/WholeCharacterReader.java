package dev.plinth.gateway.graphql;

import java.io.Reader;

/**
 * Gives text in small pieces that never end between the halves of a surrogate pair. graphql-java's lexer reads 4,096
 * characters at a time, and takes an emoji that is cut in two there for a syntax error.
 */
final class WholeCharacterReader extends Reader {
    private static final int PIECE = 1_024;

    private final String text;
    private int position;

    WholeCharacterReader(String text) {
        this.text = text;
    }

    @Override
    public int read(char[] target, int offset, int length) {
        if (position == text.length()) {
            return -1;
        }
        int count = Math.min(Math.min(length, PIECE), text.length() - position);
        if (count > 1 && Character.isHighSurrogate(text.charAt(position + count - 1))) {
            count--;
        }
        text.getChars(position, position + count, target, offset);
        position += count;
        return count;
    }

    @Override
    public void close() {}
}
