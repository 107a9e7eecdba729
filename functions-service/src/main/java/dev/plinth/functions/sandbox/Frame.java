package dev.plinth.functions.sandbox;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;

/**
 * One message over a script process's pipes: a byte for the kind, four 32-bit numbers (the session, the reference, and
 * the two lengths), then JSON in UTF-8, and then plain bytes.
 *
 * @param session 0 for what concerns the whole process
 * @param ref the number of a call or of a stream, within its session
 */
record Frame(Kind kind, int session, int ref, byte[] json, byte[] bytes) {
    static final byte[] NONE = new byte[0];

    /** What a process may send, as JSON and again as bytes. */
    static final int LONGEST_PART = 16 * 1024 * 1024;

    /** About what a queued frame takes besides its content. */
    private static final int OVERHEAD = 128;

    /** In the order of {@code frames.ts}. Those up to {@code PING} go to the process, and the others come from it. */
    enum Kind {
        /** The function's code, as the bytes. */
        LOAD,
        /** The secrets, for the sessions that start after it. */
        ENVIRONMENT,
        START,
        ANSWER,
        /** Asks for the next chunk of a stream that the script has offered. */
        PULL,
        CANCEL,
        ABORT,
        PING,
        LOADED,

        /** The session has gone on to a further record. */
        PROGRESS,
        CALL,
        /** The status, headers and first bytes of a response whose rest is a stream. */
        HEAD,
        CHUNK,
        RESULT,
        /** A line or a failure from outside any session. */
        LOG,
        PONG
    }

    /** It is read first, so that the memory for the content can be refused. */
    record Header(Kind kind, int session, int ref, int jsonLength, int bytesLength) {
        private static final List<Kind> KINDS = List.of(Kind.values());

        static Header read(DataInputStream in) throws IOException {
            int kind = in.readUnsignedByte();
            if (kind >= KINDS.size()) {
                throw new IOException("Not a frame");
            }
            return new Header(KINDS.get(kind), in.readInt(), in.readInt(), length(in), length(in));
        }

        long weight() {
            return (long) OVERHEAD + jsonLength + bytesLength;
        }

        Frame readContent(DataInputStream in) throws IOException {
            return new Frame(kind, session, ref, read(in, jsonLength), read(in, bytesLength));
        }

        void skipContent(DataInputStream in) throws IOException {
            // A pipe cannot seek, which skip would try.
            byte[] scratch = new byte[8_192];
            for (int left = jsonLength + bytesLength; left > 0; left -= scratch.length) {
                in.readFully(scratch, 0, Math.min(left, scratch.length));
            }
        }

        private static int length(DataInputStream in) throws IOException {
            int length = in.readInt();
            if (length < 0 || length > LONGEST_PART) {
                throw new IOException("A frame of " + length + " bytes");
            }
            return length;
        }

        private static byte[] read(DataInputStream in, int length) throws IOException {
            byte[] content = length == 0 ? NONE : new byte[length];
            in.readFully(content);
            return content;
        }
    }

    static Frame signal(Kind kind, int session, int ref) {
        return new Frame(kind, session, ref, NONE, NONE);
    }

    long weight() {
        return (long) OVERHEAD + json.length + bytes.length;
    }

    @SuppressWarnings("EnumOrdinal") // Both ends are built together.
    void write(DataOutputStream out) throws IOException {
        out.writeByte(kind.ordinal());
        out.writeInt(session);
        out.writeInt(ref);
        out.writeInt(json.length);
        out.writeInt(bytes.length);
        out.write(json);
        out.write(bytes);
    }
}
