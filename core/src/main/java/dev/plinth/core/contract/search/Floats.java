package dev.plinth.core.contract.search;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A vector on the bus. Between processes it travels packed, as little-endian bytes. */
public record Floats(float[] values) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static Floats unpack(byte[] packed) {
        float[] values = new float[packed.length / Float.BYTES];
        ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
        return new Floats(values);
    }

    @JsonValue
    public byte[] pack() {
        ByteBuffer packed = ByteBuffer.allocate(values.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        packed.asFloatBuffer().put(values);
        return packed.array();
    }
}
