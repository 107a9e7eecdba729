package dev.plinth.vector.ivf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import dev.plinth.vector.simd.Matrix;
import dev.plinth.vector.simd.MemoryBudget;
import dev.plinth.vector.simd.NativeLibrary;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.BeforeProperty;

/** The native kernels against plain loops, at any number of dimensions and rows. */
class KernelsTest {
    private static final List<Code> CODES = List.of(Code.FLOATS, Code.BYTES, Code.BITS);

    @BeforeProperty
    void needsTheLibrary() {
        assumeTrue(NativeLibrary.absence() == null, NativeLibrary::absence);
    }

    @Property(tries = 60, seed = "1")
    void sumsAgree(@ForAll @IntRange(min = 1, max = 300) int dimensions, @ForAll long seed) {
        List<float[]> vectors = vectors(9, dimensions, seed);
        int[] rows = {8, 1, 5, 5, 0, 7};
        for (Metric metric : List.of(Metric.L2, Metric.L2SQ, Metric.IP, Metric.L1)) {
            try (Matrix matrix = new Matrix(metric, dimensions, new MemoryBudget(Long.MAX_VALUE))) {
                vectors.forEach(matrix::add);
                float[] distances = matrix.distances(vectors.get(2), rows);
                for (int index = 0; index < rows.length; index++) {
                    assertThat(distances[index])
                            .isCloseTo(
                                    Vectors.distance(metric, vectors.get(2), vectors.get(rows[index])),
                                    within(1e-5f * dimensions));
                }
            }
        }
    }

    /** The longest vectors pass the point at which the kernel of bits must empty its 16-bit sums. */
    @Property(tries = 80, seed = "2")
    void scansAgree(
            @ForAll @IntRange(min = 1, max = 5_000) int dimensions,
            @ForAll @IntRange(min = 1, max = 40) int count,
            @ForAll long seed) {
        for (Code code : CODES) {
            int padded = code.shape().padded(dimensions);
            List<float[]> vectors = vectors(count + 1, dimensions, seed).stream()
                    .map(vector -> Arrays.copyOf(vector, padded))
                    .toList();
            float[] query = vectors.getLast();
            Code.Query prepared = code.prepare(query);
            CodedList list = new CodedList(code, padded);
            IntStream.range(0, count)
                    .forEach(row -> list.add(row, CodedList.Entry.of(code, vectors.get(row), new float[padded])));

            float[] portable = bounds(list, new CodedList.Scan(prepared, false, 0, true));
            float[] quick = bounds(list, new CodedList.Scan(prepared, false, 0, false));

            for (int row = 0; row < count; row++) {
                Code.Encoded encoded = code.encode(vectors.get(row));
                float plain = VectorMath.squaredLength(vectors.get(row)) - 2 * VectorMath.dot(query, encoded.meaning());
                float rounding = 1e-4f * padded;
                assertThat(quick[row]).isCloseTo(portable[row], within(rounding));
                assertThat(quick[row]).isCloseTo(plain, within(rounding + 2 * 12 * encoded.scale() * prepared.error()));
            }
        }
    }

    @Property(tries = 40, seed = "3")
    void aRotationKeepsDotProducts(@ForAll @IntRange(min = 1, max = 500) int dimensions, @ForAll long seed) {
        List<float[]> pair = vectors(2, dimensions, seed);
        RandomRotation rotation = new RandomRotation(dimensions);

        assertThat(VectorMath.dot(rotation.apply(pair.getFirst()), rotation.apply(pair.getLast())))
                .isCloseTo(VectorMath.dot(pair.getFirst(), pair.getLast()), within(1e-5f * dimensions));
    }

    @Property(tries = 10, seed = "4")
    void nearlyEveryDistanceIsAboveItsLowerBound(
            @ForAll @IntRange(min = 30, max = 300) int dimensions, @ForAll long seed) {
        for (Code code : List.of(Code.BYTES, Code.BITS)) {
            List<float[]> vectors = vectors(500, dimensions, seed);
            Codebook codebook = new Codebook(code, new Centres(vectors.subList(0, 1), 1), null);
            CodedList list = codebook.emptyList();
            IntStream.range(0, vectors.size())
                    .forEach(
                            row -> list.add(row, codebook.file(vectors.get(row)).entry()));
            float[] query = vectors(1, dimensions, seed + 1).getFirst();
            float base = Vectors.distance(Metric.L2SQ, query, vectors.getFirst());

            float[] bounds = bounds(list, codebook.scanFor(query, false, 3), base);

            assertThat(IntStream.range(1, vectors.size())
                            .filter(row -> bounds[row] > Vectors.distance(Metric.L2SQ, query, vectors.get(row)))
                            .count())
                    .isLessThan(10);
        }
    }

    private static float[] bounds(CodedList list, CodedList.Scan scan) {
        return bounds(list, scan, 0);
    }

    private static float[] bounds(CodedList list, CodedList.Scan scan, float base) {
        Shortlist found = new Shortlist();
        list.scan(scan, base, (float) Math.sqrt(base), Float.POSITIVE_INFINITY, found, list);
        assertThat(found.size()).isEqualTo(list.size());
        float[] byRow = new float[list.size()];
        found.fill(0, (bounds, rows, size) -> {
            IntStream.range(0, size).forEach(index -> byRow[rows[index]] = bounds[index]);
            return 0;
        });
        return byRow;
    }

    private static List<float[]> vectors(int count, int dimensions, long seed) {
        Random random = new Random(seed);
        List<float[]> vectors = List.of(new float[count][dimensions]);
        vectors.forEach(vector ->
                IntStream.range(0, dimensions).forEach(index -> vector[index] = (float) random.nextGaussian()));
        return vectors;
    }
}
