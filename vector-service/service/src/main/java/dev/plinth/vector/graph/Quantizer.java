package dev.plinth.vector.graph;

import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.vector.simd.Kernel;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Set;

/**
 * Turns vectors into the codes that a graph holds. It moves and scales all of them alike, which keeps the order of
 * their distances, so that the data fills the range of the small number type.
 *
 * @param centre what is taken from each vector; zeros where the metric would notice
 * @param reach the size of the largest component of nearly every centred vector
 */
public record Quantizer(Metric metric, Quantization quantization, float[] centre, float reach) {
    /** Codes are padded with zeros to whole registers. */
    private static final int REGISTER_BITS = 256;

    private static final float LARGEST_HALF = 65_504;
    private static final double SHARE_WITHIN_REACH = 0.99;

    /** @param sample at least one vector */
    public static Quantizer fittedTo(List<float[]> sample, Metric metric, Quantization quantization) {
        float[] centre = new float[sample.getFirst().length];
        if (Set.of(Metric.COSINE, Metric.L2, Metric.L2SQ, Metric.L1).contains(metric)) {
            for (float[] vector : sample) {
                for (int index = 0; index < centre.length; index++) {
                    centre[index] += vector[index] / sample.size();
                }
            }
        }
        double[] extents = sample.stream()
                .mapToDouble(vector -> extent(vector, centre))
                .sorted()
                .toArray();
        float reach = (float) extents[(int) (extents.length * SHARE_WITHIN_REACH)];
        return new Quantizer(metric, quantization, centre, Math.max(reach, Float.MIN_NORMAL));
    }

    public static Quantizer read(DataInput in, Metric metric, Quantization quantization) throws IOException {
        float[] centre = new float[in.readInt()];
        for (int index = 0; index < centre.length; index++) {
            centre[index] = in.readFloat();
        }
        return new Quantizer(metric, quantization, centre, in.readFloat());
    }

    public void write(DataOutput out) throws IOException {
        out.writeInt(centre.length);
        for (float component : centre) {
            out.writeFloat(component);
        }
        out.writeFloat(reach);
    }

    /** Whether the vector is far outside the range that this was fitted to, so that its code would be inaccurate. */
    public boolean isStray(float[] vector) {
        return isScaled() && extent(vector, centre) > 2 * reach;
    }

    Kernel kernel() {
        return quantization == Quantization.B1 && metric != Metric.JACCARD ? Kernel.HAMMING : Kernel.of(metric);
    }

    int paddedDimensions() {
        int perRegister = REGISTER_BITS / bits();
        return metric == Metric.HAVERSINE ? centre.length : Math.ceilDiv(centre.length, perRegister) * perRegister;
    }

    int codeBytes() {
        return paddedDimensions() * bits() / Byte.SIZE;
    }

    byte[] encode(float[] vector) {
        ByteBuffer code = ByteBuffer.allocate(codeBytes()).order(ByteOrder.nativeOrder());
        float scale = isScaled() ? 1 / reach : 1;
        for (int index = 0; index < centre.length; index++) {
            float value = Math.clamp((vector[index] - centre[index]) * scale, -LARGEST_HALF, LARGEST_HALF);
            switch (quantization) {
                case F32 -> code.putFloat(value);
                case F16 -> code.putShort(Float.floatToFloat16(value));
                case BF16 -> code.putShort((short) ((Float.floatToRawIntBits(value) + 0x8000) >>> Short.SIZE));
                case I8 -> code.put((byte) Math.round(Math.clamp(value, -1f, 1f) * Byte.MAX_VALUE));
                case B1 -> code.put(index / 8, (byte) (code.get(index / 8) | (value > 0 ? 1 << (index % 8) : 0)));
            }
        }
        return code.array();
    }

    private boolean isScaled() {
        return metric != Metric.HAVERSINE && metric != Metric.HAMMING && metric != Metric.JACCARD;
    }

    private int bits() {
        return switch (quantization) {
            case F32 -> Float.SIZE;
            case F16, BF16 -> Short.SIZE;
            case I8 -> Byte.SIZE;
            case B1 -> 1;
        };
    }

    private static float extent(float[] vector, float[] centre) {
        float extent = 0;
        for (int index = 0; index < centre.length; index++) {
            extent = Math.max(extent, Math.abs(vector[index] - centre[index]));
        }
        return extent;
    }
}
