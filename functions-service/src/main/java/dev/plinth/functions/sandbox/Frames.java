package dev.plinth.functions.sandbox;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/** What goes over a script process's pipes: a byte for the kind, a length, and that much UTF-8. */
final class Frames {
    private static final int LONGEST = 64 * 1024 * 1024;

    private Frames() {}

    enum Kind {
        /** Code to compile; the reply is empty, or tells of the syntax error. */
        CHECK,
        TURN,
        REPLY
    }

    record Frame(Kind kind, byte[] content) {}

    static void write(DataOutputStream out, Kind kind, byte[] content) throws IOException {
        out.writeByte(kind.name().charAt(0));
        out.writeInt(content.length);
        out.write(content);
        out.flush();
    }

    static Frame read(DataInputStream in) throws IOException {
        Kind kind = switch (in.readByte()) {
            case 'C' -> Kind.CHECK;
            case 'T' -> Kind.TURN;
            case 'R' -> Kind.REPLY;
            default -> throw new IOException("Not a frame");
        };
        int length = in.readInt();
        if (length < 0 || length > LONGEST) {
            throw new IOException("A frame of " + length + " bytes");
        }
        byte[] content = new byte[length];
        in.readFully(content);
        return new Frame(kind, content);
    }
}
