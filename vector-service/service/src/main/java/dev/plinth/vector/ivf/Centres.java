package dev.plinth.vector.ivf;

import dev.plinth.vector.kmeans.KMeans;
import dev.plinth.vector.simd.Kernel;
import dev.plinth.vector.simd.Sums;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The centres of the lists, and the search for those nearest to a vector. With two levels they are grouped under centres
 * of their own, and only the nearest groups are looked at. It never changes.
 */
final class Centres {
    private static final float EPSILON = 2;
    private static final int GROUPING_STEPS = 4;

    private final int dimensions;
    private final float[] cells;
    private final float[] mean;
    private final @Nullable Centres parents;
    private final CodedList[] groups;

    /**
     * Some centres, nearest first.
     *
     * @param measures their squared distances, or minus twice their dot products
     */
    record Ranking(int[] numbers, float[] measures) {}

    Centres(List<float[]> centres, int levels) {
        dimensions = centres.getFirst().length;
        cells = new float[Math.multiplyExact(centres.size(), dimensions)];
        mean = KMeans.means(centres, new int[centres.size()], 1, false).getFirst();
        parents = levels == 1 ? null : parentsOf(centres);
        int padded = Code.BYTES.shape().padded(dimensions);
        groups = Stream.generate(() -> new CodedList(Code.BYTES, padded))
                .limit(parents == null ? 1 : parents.size())
                .toArray(CodedList[]::new);
        float[] origin = new float[padded];
        for (int number = 0; number < centres.size(); number++) {
            float[] centre = centres.get(number);
            System.arraycopy(centre, 0, cells, number * dimensions, dimensions);
            groups[parents == null ? 0 : parents.nearest(centre)].add(
                    number,
                    CodedList.Entry.of(Code.BYTES, Arrays.copyOf(VectorMath.minus(centre, mean), padded), origin));
        }
    }

    int size() {
        return cells.length / dimensions;
    }

    int levels() {
        return parents == null ? 1 : 2;
    }

    /** Not to be changed. */
    float[] mean() {
        return mean;
    }

    float[] get(int number) {
        return Arrays.copyOfRange(cells, number * dimensions, (number + 1) * dimensions);
    }

    long bytes() {
        return (long) cells.length * Float.BYTES
                + Stream.of(groups).mapToLong(CodedList::bytes).sum()
                + (parents == null ? 0 : parents.bytes());
    }

    /** A vector too large to measure has none nearer than the first. */
    int nearest(float[] vector) {
        int[] numbers = rank(vector, 1, false).numbers();
        return numbers.length == 0 ? 0 : numbers[0];
    }

    Ranking rank(float[] vector, int count, boolean byProduct) {
        Shortlist shortlist = shortlist(vector, count, byProduct);
        long[] likeliest = measured(vector, shortlist.takeLowest(count), byProduct);
        if (likeliest.length == 0) {
            return new Ranking(new int[0], new float[0]);
        }
        float limit = measureOf(likeliest[Math.min(count, likeliest.length) - 1]);
        long[] others = measured(vector, shortlist.takeUpTo(limit), byProduct);
        return merged(likeliest, others, Math.min(count, likeliest.length + others.length));
    }

    private Shortlist shortlist(float[] vector, int count, boolean byProduct) {
        float[] query = byProduct ? vector : VectorMath.minus(vector, mean);
        CodedList.Scan scan = new CodedList.Scan(
                Code.BYTES.prepare(Arrays.copyOf(query, Code.BYTES.shape().padded(dimensions))), byProduct, EPSILON);
        float base = byProduct ? -2 * VectorMath.dot(vector, mean) : VectorMath.squaredLength(query);
        float reach = VectorMath.length(query);
        Shortlist shortlist = new Shortlist();
        for (int group : parents == null
                ? new int[1]
                : parents.rank(vector, groupsFor(count), byProduct).numbers()) {
            groups[group].scan(scan, base, reach, Float.POSITIVE_INFINITY, shortlist, groups[group]);
        }
        return shortlist;
    }

    /** Enough groups that they hold many times the centres that are wanted. */
    private int groupsFor(int count) {
        return (int) Math.min(groups.length, 4 + groups.length / 16 + 8L * count * groups.length / size());
    }

    /** In order, each as a number that sorts by its measure. */
    private long[] measured(float[] vector, int[] numbers, boolean byProduct) {
        float[] sums = Sums.of(
                byProduct ? Kernel.PRODUCT : Kernel.SQUARES,
                vector,
                MemorySegment.ofArray(cells),
                MemorySegment.NULL,
                numbers);
        long[] sorted = new long[numbers.length];
        for (int index = 0; index < sorted.length; index++) {
            int bits = Float.floatToIntBits(byProduct ? -2 * sums[index] : sums[index]);
            sorted[index] = (long) sortable(bits) << Integer.SIZE | numbers[index];
        }
        Arrays.sort(sorted);
        return sorted;
    }

    private static Ranking merged(long[] left, long[] right, int count) {
        Ranking ranking = new Ranking(new int[count], new float[count]);
        for (int place = 0, inLeft = 0, inRight = 0; place < count; place++) {
            boolean fromLeft = inRight == right.length || (inLeft < left.length && left[inLeft] < right[inRight]);
            long next = fromLeft ? left[inLeft++] : right[inRight++];
            ranking.numbers()[place] = (int) next;
            ranking.measures()[place] = measureOf(next);
        }
        return ranking;
    }

    private static float measureOf(long sorted) {
        return Float.intBitsToFloat(sortable((int) (sorted >> Integer.SIZE)));
    }

    /** Makes a float's bits sort as it does, and undoes that. */
    private static int sortable(int bits) {
        return bits ^ ((bits >> 31) >>> 1);
    }

    private static Centres parentsOf(List<float[]> centres) {
        int count = Math.min(centres.size(), (int) (2 * Math.sqrt(centres.size())));
        Centres parents = new Centres(spread(centres, count), 1);
        for (int step = 0; step < GROUPING_STEPS; step++) {
            parents = new Centres(KMeans.means(centres, KMeans.assign(centres, parents::nearest), count, false), 1);
        }
        return parents;
    }

    /** Some of the points, from all over. */
    static List<float[]> spread(List<float[]> points, int count) {
        return IntStream.range(0, count)
                .mapToObj(index -> points.get((int) ((long) index * points.size() / count)))
                .toList();
    }
}
