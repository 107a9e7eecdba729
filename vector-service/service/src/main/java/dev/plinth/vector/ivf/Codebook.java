package dev.plinth.vector.ivf;

import dev.plinth.core.contract.search.Floats;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What training gives: the centres, and the way from a vector to its list and code. It never changes. */
public final class Codebook {
    /**
     * The error from the dropped axes is systematic, not random. This share of it is counted as one standard deviation.
     */
    private static final float SHARED_IN_TAIL = 0.5f;

    private final Code code;
    private final Centres centres;
    private final @Nullable PrincipalAxes axes;
    private final int padded;
    private final RandomRotation rotation;
    private final List<float[]> projectedCentres;

    /** @param spread the squared distance of the vector from its centre */
    record Filed(int list, CodedList.Entry entry, float spread) {}

    Codebook(Code code, Centres centres, @Nullable PrincipalAxes axes) {
        this.code = code;
        this.centres = centres;
        this.axes = axes;
        this.padded = code.shape().padded(axes == null ? centres.mean().length : axes.count());
        this.rotation = new RandomRotation(padded);
        this.projectedCentres = IntStream.range(0, centres.size())
                .mapToObj(list -> project(VectorMath.minus(centres.get(list), centres.mean())))
                .toList();
    }

    static Codebook read(DataInput in, Code code, int dimensions) throws IOException {
        int levels = in.readByte();
        Centres centres = new Centres(readVectors(in, in.readInt(), dimensions), levels);
        int axisCount = Objects.checkIndex(in.readInt(), dimensions + 1);
        return new Codebook(
                code,
                centres,
                axisCount == 0
                        ? null
                        : new PrincipalAxes(
                                readVectors(in, dimensions, axisCount).toArray(float[][]::new)));
    }

    void write(DataOutput out) throws IOException {
        out.writeByte(centres.levels());
        out.writeInt(centres.size());
        for (int list = 0; list < centres.size(); list++) {
            out.write(new Floats(centres.get(list)).pack());
        }
        out.writeInt(axes == null ? 0 : axes.count());
        for (float[] weights : axes == null ? new float[0][] : axes.weights()) {
            out.write(new Floats(weights).pack());
        }
    }

    Centres centres() {
        return centres;
    }

    CodedList emptyList() {
        return new CodedList(code, padded);
    }

    long bytes() {
        long axisCells = axes == null ? 0 : (long) axes.count() * axes.weights().length;
        return centres.bytes() + ((long) centres.size() * padded + axisCells) * Float.BYTES;
    }

    Filed file(float[] vector) {
        int list = centres.nearest(vector);
        float[] residual = VectorMath.minus(vector, centres.get(list));
        float[] projected = project(residual);
        CodedList.Entry entry = CodedList.Entry.of(code, projected, projectedCentres.get(list));
        float spread = VectorMath.squaredLength(residual);
        float tail = spread - VectorMath.squaredLength(projected);
        if (axes != null && tail > 0) {
            float tailError = SHARED_IN_TAIL * tail / (float) Math.sqrt(spread);
            entry = new CodedList.Entry(entry.code(), entry.bias() + tail, entry.scale(), entry.error() + tailError);
        }
        return new Filed(list, entry, spread);
    }

    /** One form of the query serves every list, since each row's bias makes up for its centre. */
    CodedList.Scan scanFor(float[] query, boolean byProduct, float epsilon) {
        return new CodedList.Scan(
                code.prepare(project(byProduct ? query : VectorMath.minus(query, centres.mean()))), byProduct, epsilon);
    }

    private float[] project(float[] vector) {
        return rotation.apply(Arrays.copyOf(axes == null ? vector : axes.project(vector), padded));
    }

    private static List<float[]> readVectors(DataInput in, int count, int dimensions) throws IOException {
        List<float[]> vectors = new ArrayList<>();
        byte[] packed = new byte[dimensions * Float.BYTES];
        while (vectors.size() < count) {
            in.readFully(packed);
            vectors.add(Floats.unpack(packed).values());
        }
        return vectors;
    }
}
