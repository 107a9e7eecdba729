package dev.plinth.core.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One thing that a node says to another. Fields that its kind has no use for are zero or empty.
 *
 * @param call the number that the caller gave to a call
 * @param millis how long the caller will still wait
 */
public record Frame(Kind kind, long call, long millis, String address, byte[] body) {
    private static final int FIXED_BYTES = 1 + 2 * Long.BYTES + 2 * Integer.BYTES;
    private static final byte[] NO_BODY = new byte[0];

    /** A node skips kinds that it does not know, so a code is never given another meaning. */
    public enum Kind {
        CALL('C'),
        REPLY('R'),
        /** The call was not begun, since it was too long on its way. */
        LATE('L'),
        HINT('H'),
        PRESENCE('P'),
        PULSE('B'),
        FAREWELL('F');

        private static final Map<Byte, Kind> BY_CODE =
                Stream.of(values()).collect(Collectors.toUnmodifiableMap(kind -> kind.code, kind -> kind));

        private final byte code;

        Kind(char code) {
            this.code = (byte) code;
        }
    }

    public static Frame of(Kind kind, byte[] body) {
        return new Frame(kind, 0, 0, "", body);
    }

    public static Frame reply(long call, byte[] body) {
        return new Frame(Kind.REPLY, call, 0, "", body);
    }

    public static Frame late(long call) {
        return new Frame(Kind.LATE, call, 0, "", NO_BODY);
    }

    public static Frame hint(String address, byte[] body) {
        return new Frame(Kind.HINT, 0, 0, address, body);
    }

    public static Frame farewell() {
        return of(Kind.FAREWELL, NO_BODY);
    }

    void writeTo(Buffer batch) {
        byte[] name = address.getBytes(UTF_8);
        batch.appendByte(kind.code)
                .appendLong(call)
                .appendLong(millis)
                .appendInt(name.length)
                .appendInt(body.length)
                .appendBytes(name)
                .appendBytes(body);
    }

    static List<Frame> readAll(Buffer batch, int start) {
        List<Frame> frames = new ArrayList<>();
        for (int at = start; at < batch.length(); ) {
            int nameStart = at + FIXED_BYTES;
            int bodyStart = nameStart + batch.getInt(nameStart - 2 * Integer.BYTES);
            int end = bodyStart + batch.getInt(nameStart - Integer.BYTES);
            Kind kind = Kind.BY_CODE.get(batch.getByte(at));
            if (kind != null) {
                frames.add(new Frame(
                        kind,
                        batch.getLong(at + 1),
                        batch.getLong(at + 1 + Long.BYTES),
                        batch.getString(nameStart, bodyStart),
                        batch.getBytes(bodyStart, end)));
            }
            at = end;
        }
        return frames;
    }
}
