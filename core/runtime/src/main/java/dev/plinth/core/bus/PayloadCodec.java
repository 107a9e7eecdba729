package dev.plinth.core.bus;

import dev.plinth.core.json.Json;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.MessageCodec;

/** Passes a record unchanged within a process, and its JSON between processes. */
final class PayloadCodec<T extends Payload> implements MessageCodec<T, Payload> {
    private final String name;

    private PayloadCodec(String name) {
        this.name = name;
    }

    static void registerOn(EventBus events) {
        events.registerDefaultCodec(Payload.Value.class, new PayloadCodec<>("plinth-record"))
                .registerDefaultCodec(Payload.Encoded.class, new PayloadCodec<>("plinth-json"));
    }

    @Override
    public void encodeToWire(Buffer buffer, T payload) {
        byte[] json = switch (payload) {
            case Payload.Encoded encoded -> encoded.json();
            case Payload.Value value -> Json.bytes(value.value());
        };
        buffer.appendInt(json.length).appendBytes(json);
    }

    @Override
    public Payload decodeFromWire(int position, Buffer buffer) {
        int start = position + Integer.BYTES;
        return new Payload.Encoded(buffer.getBytes(start, start + buffer.getInt(position)));
    }

    @Override
    public Payload transform(T payload) {
        return payload;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public byte systemCodecID() {
        return -1;
    }
}
