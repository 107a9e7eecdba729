package dev.plinth.core.contract.search;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.plinth.core.value.PackedVectors;

/** A vector on the bus. Between processes it travels packed, as little-endian bytes. */
public record Floats(float[] values) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static Floats unpack(byte[] packed) {
        return new Floats(PackedVectors.unpack(packed));
    }

    @JsonValue
    public byte[] pack() {
        return PackedVectors.pack(values);
    }
}
