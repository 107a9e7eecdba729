package dev.plinth.core.bus;

import dev.plinth.core.json.Json;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;

/** The wire form of a parcel: a kind byte, a length, and JSON. No class name crosses, so none is ever loaded. */
final class ParcelCodec implements MessageCodec<Parcel, Parcel> {
    static final String NAME = "plinth-1";

    private static final byte VALUE = 0;
    private static final byte REFUSAL = 1;

    @Override
    public void encodeToWire(Buffer buffer, Parcel parcel) {
        byte[] json = switch (parcel) {
            case Parcel.Local local -> Json.bytes(local.value());
            case Parcel.Remote remote -> remote.json();
            case Parcel.Refusal refusal -> Json.bytes(refusal);
        };
        buffer.appendByte(parcel instanceof Parcel.Refusal ? REFUSAL : VALUE)
                .appendInt(json.length)
                .appendBytes(json);
    }

    @Override
    public Parcel decodeFromWire(int position, Buffer buffer) {
        int start = position + 1 + Integer.BYTES;
        byte[] json = buffer.getBytes(start, start + buffer.getInt(position + 1));
        return buffer.getByte(position) == REFUSAL ? Json.read(json, Parcel.Refusal.class) : new Parcel.Remote(json);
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
}
