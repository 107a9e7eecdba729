package dev.plinth.gateway.http;

import dev.plinth.core.memory.HeapSize;
import io.vertx.core.buffer.Buffer;

/** Estimates, as a body arrives, the heap that it will take once parsed. Many small values weigh far more than their text. */
final class BodyWeight {
    /** The growing buffer, its copy, and the strings made from that. */
    private static final int FOR_EACH_BYTE = 4;

    /** Of those, the growing buffer. */
    static final int ONLY_UNTIL_PARSED = 2;

    private long bytes;
    private boolean inString;
    private boolean escaped;

    /** Gives what the chunk adds. */
    long add(Buffer chunk) {
        long added = (long) FOR_EACH_BYTE * chunk.length();
        // A copy costs less than the buffer's checks on each byte.
        for (byte next : chunk.getBytes()) {
            added += (long) HeapSize.JSON_VALUE * valuesBegunBy(next);
        }
        bytes += added;
        return added;
    }

    long bytes() {
        return bytes;
    }

    /** An array also has a list, and an object a hash map with its table. */
    private int valuesBegunBy(byte next) {
        if (escaped) {
            escaped = false;
        } else if (next == '"') {
            inString = !inString;
        } else if (inString) {
            escaped = next == '\\';
        } else {
            return switch (next) {
                case ',' -> 1;
                case '[' -> 2;
                case '{' -> 3;
                default -> 0;
            };
        }
        return 0;
    }
}
