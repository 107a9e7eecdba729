package dev.plinth.core.bus;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Trace;
import java.nio.ByteBuffer;
import java.util.stream.Stream;

/** The wire form of a parcel: a kind byte, a length, and JSON. No class name crosses, so none is ever loaded. */
final class Parcels {
    private static final byte VALUE = 0;
    private static final byte REFUSAL = 1;
    /** The JSON is a trace, and the parcel itself follows. */
    private static final byte TRACED = 2;

    private static final byte DECLINED = 3;
    private static final int HEAD_BYTES = 1 + Integer.BYTES;

    private Parcels() {}

    /** @param status stands in for a code that the reader does not know */
    private record Reason(String code, int status, String message, ObjectNode details) {
        static Reason of(PlinthException refusal) {
            return new Reason(refusal.code().name(), refusal.status(), refusal.getMessage(), refusal.details());
        }

        PlinthException refusal() {
            ErrorCode known = Stream.of(ErrorCode.values())
                    .filter(candidate -> candidate.name().equals(code))
                    .findFirst()
                    .or(() -> Stream.of(ErrorCode.values())
                            .filter(candidate -> candidate.status() == status)
                            .findFirst())
                    .orElse(status < 500 ? ErrorCode.INVALID_REQUEST : ErrorCode.INTERNAL);
            return new PlinthException(known, message, details);
        }
    }

    static byte[] write(Parcel parcel) {
        return switch (parcel) {
            case Parcel.Local local -> write(VALUE, Json.bytes(local.value()));
            case Parcel.Remote remote -> write(VALUE, remote.json());
            case Parcel.Refusal refusal -> write(REFUSAL, Json.bytes(Reason.of(refusal.reason())));
            case Parcel.Declined _ -> write(DECLINED, new byte[0]);
            case Parcel.Traced traced -> write(TRACED, Json.bytes(traced.trace()), write(traced.content()));
        };
    }

    static Parcel read(byte[] bytes) {
        return read(ByteBuffer.wrap(bytes));
    }

    private static byte[] write(byte kind, byte[] json, byte... following) {
        return ByteBuffer.allocate(HEAD_BYTES + json.length + following.length)
                .put(kind)
                .putInt(json.length)
                .put(json)
                .put(following)
                .array();
    }

    private static Parcel read(ByteBuffer bytes) {
        byte kind = bytes.get();
        byte[] json = new byte[bytes.getInt()];
        bytes.get(json);
        return switch (kind) {
            case REFUSAL -> new Parcel.Refusal(Json.read(json, Reason.class).refusal());
            case TRACED -> new Parcel.Traced(Json.read(json, Trace.class), read(bytes));
            case DECLINED -> new Parcel.Declined();
            default -> new Parcel.Remote(json);
        };
    }
}
