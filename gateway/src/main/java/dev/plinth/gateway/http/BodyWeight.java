package dev.plinth.gateway.http;

import io.vertx.core.buffer.Buffer;

/** Estimates, as a body arrives, the heap that it will take once parsed. Many small values weigh far more than their text. */
final class BodyWeight {
    /** The growing buffer, its copy, and the strings made from that. */
    private static final int FOR_EACH_BYTE = 4;

    /** Of those, the growing buffer. */
    static final int ONLY_UNTIL_PARSED = 2;

    private static final int FOR_EACH_VALUE = 64;

    private long bytes;
    private boolean inString;
    private boolean escaped;

    /** Gives what the chunk adds. */
    long add(Buffer chunk) {
        long added = (long) FOR_EACH_BYTE * chunk.length();
        // A copy costs less than the buffer's checks on each byte.
        for (byte next : chunk.getBytes()) {
            added += beginsValue(next) ? FOR_EACH_VALUE : 0;
        }
        bytes += added;
        return added;
    }

    long bytes() {
        return bytes;
    }

    private boolean beginsValue(byte next) {
        if (escaped) {
            escaped = false;
        } else if (next == '"') {
            inString = !inString;
        } else if (inString) {
            escaped = next == '\\';
        } else {
            return next == ',' || next == '{' || next == '[';
        }
        return false;
    }
}
