package dev.plinth.core.bus;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;

/** Hands a parcel over inside the process. It reads none from the bus port, where only sealed batches count. */
final class ParcelCodec implements MessageCodec<Parcel, Parcel> {
    static final String NAME = "plinth-local";

    @Override
    public void encodeToWire(Buffer buffer, Parcel parcel) {
        throw new UnsupportedOperationException("A parcel leaves the process only in a sealed batch.");
    }

    @Override
    public Parcel decodeFromWire(int position, Buffer buffer) {
        throw new UnsupportedOperationException("A parcel enters the process only in a sealed batch.");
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
