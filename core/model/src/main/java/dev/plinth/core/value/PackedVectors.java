package dev.plinth.core.value;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A vector as every database, a backup and the bus hold it: little-endian 32-bit floats. */
public final class PackedVectors {
    private PackedVectors() {}

    public static byte[] pack(float[] vector) {
        ByteBuffer packed = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        packed.asFloatBuffer().put(vector);
        return packed.array();
    }

    public static float[] unpack(byte[] packed) {
        float[] vector = new float[packed.length / Float.BYTES];
        ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(vector);
        return vector;
    }
}
