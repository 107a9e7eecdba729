package dev.plinth.core.bus;

import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;

/** The wire form of a parcel: a kind byte, a length, and JSON. No class name crosses, so none is ever loaded. */
final class ParcelCodec implements MessageCodec<Parcel, Parcel> {
    static final String NAME = "plinth-1";

    private static final byte VALUE = 0;
    private static final byte REFUSAL = 1;
    /** The JSON is a trace, and the parcel itself follows. */
    private static final byte TRACED = 2;

    @Override
    public void encodeToWire(Buffer buffer, Parcel parcel) {
        byte[] json = switch (parcel) {
            case Parcel.Local local -> Json.bytes(local.value());
            case Parcel.Remote remote -> remote.json();
            case Parcel.Refusal refusal -> Json.bytes(refusal);
            case Parcel.Traced traced -> Json.bytes(traced.trace());
        };
        buffer.appendByte(kindOf(parcel)).appendInt(json.length).appendBytes(json);
        if (parcel instanceof Parcel.Traced traced) {
            encodeToWire(buffer, traced.content());
        }
    }

    @Override
    public Parcel decodeFromWire(int position, Buffer buffer) {
        int start = position + 1 + Integer.BYTES;
        byte[] json = buffer.getBytes(start, start + buffer.getInt(position + 1));
        return switch (buffer.getByte(position)) {
            case REFUSAL -> Json.read(json, Parcel.Refusal.class);
            case TRACED -> new Parcel.Traced(Json.read(json, Trace.class), decodeFromWire(start + json.length, buffer));
            default -> new Parcel.Remote(json);
        };
    }

    @Override
    public Parcel transform(Parcel parcel) {
        return parcel;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public byte systemCodecID() {
        return -1;
    }

    private static byte kindOf(Parcel parcel) {
        return switch (parcel) {
            case Parcel.Local _, Parcel.Remote _ -> VALUE;
            case Parcel.Refusal _ -> REFUSAL;
            case Parcel.Traced _ -> TRACED;
        };
    }
}
