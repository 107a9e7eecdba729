package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.RecallCurve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The measuring of a structure's recall against exact search, in short steps: first the true neighbours of some queries,
 * and then one effort after another, until next to nothing is missed.
 */
final class RecallMeasurement {
    private static final int STORED_QUERIES = 500;
    private static final int QUERIES_IN_STEP = 50;
    private static final double EFFORT_GROWTH = 1.35;
    private static final double ENOUGH = 0.997;

    private final KeyedRows rows;
    private final Structure structure;
    private final List<Probe> queries;
    private final boolean real;

    /** For each query, the distance of the last of its true neighbours. */
    private final List<Float> radii = new ArrayList<>();

    private final List<RecallCurve.Point> points = new ArrayList<>();

    /** @param ownKey the row that it is the vector of, which does not count as found */
    private record Probe(float[] vector, @Nullable String ownKey) {
        int count() {
            return NearestSearch.USUAL_COUNT + (ownKey == null ? 0 : 1);
        }

        Stream<Hit> others(List<Hit> hits) {
            return hits.stream().filter(hit -> !hit.key().equals(ownKey)).limit(NearestSearch.USUAL_COUNT);
        }
    }

    /** @param realQueries none, to let stored vectors stand in for them */
    RecallMeasurement(KeyedRows rows, Structure structure, List<float[]> realQueries) {
        this.rows = rows;
        this.structure = structure;
        this.real = !realQueries.isEmpty();
        this.queries = real
                ? realQueries.stream().map(query -> new Probe(query, null)).toList()
                : Arrays.stream(rows.sample(STORED_QUERIES, RecallMeasurement::standsInForQueries))
                        .mapToObj(row ->
                                rows.reading(() -> new Probe(rows.matrix().get(row), rows.key(row))))
                        .toList();
    }

    /** Training leaves these rows out. A centre that was fitted to a test query would make the recall look too high. */
    static boolean standsInForQueries(int row) {
        return (row * 0x9E3779B9) >>> 28 == 0;
    }

    /** Empty until the last step. */
    Optional<RecallCurve> step() {
        if (radii.size() < queries.size()) {
            findTruth(queries.subList(radii.size(), Math.min(queries.size(), radii.size() + QUERIES_IN_STEP)));
            return Optional.empty();
        }
        if (queries.isEmpty() || (!points.isEmpty() && isLast(points.getLast()))) {
            return Optional.of(new RecallCurve(structure.parameter(), queries.size(), real, List.copyOf(points)));
        }
        int effort = points.isEmpty()
                ? structure.leastEffort()
                : (int) Math.ceil(points.getLast().effort() * EFFORT_GROWTH);
        points.add(measure(Math.min(effort, structure.mostEffort())));
        return Optional.empty();
    }

    private boolean isLast(RecallCurve.Point point) {
        return point.atLeast() >= ENOUGH
                || point.effort() == structure.mostEffort()
                || !rows.reading(() -> structure.isQuickerThanScan(point.effort(), rows.liveCount()));
    }

    /** Every query meets a block of rows while that is in the processor's cache. */
    private void findTruth(List<Probe> some) {
        List<TopK> nearest =
                some.stream().map(probe -> new TopK(rows, probe.count())).toList();
        for (int next = 0; next >= 0; ) {
            int from = next;
            next = rows.reading(() -> {
                int[] block = rows.block(rows.live(), from);
                IntStream.range(0, some.size())
                        .forEach(index -> rows.measure(some.get(index).vector(), block, nearest.get(index)));
                return block.length == 0 ? -1 : block[block.length - 1] + 1;
            });
        }
        for (int index = 0; index < some.size(); index++) {
            radii.add(some.get(index)
                    .others(rows.reading(nearest.get(index)::inOrder))
                    .map(Hit::measure)
                    .max(Float::compare)
                    .orElse(0f));
        }
    }

    private RecallCurve.Point measure(int effort) {
        double[] recalls = new double[queries.size()];
        long[] nanos = new long[queries.size()];
        for (int index = 0; index < recalls.length; index++) {
            long started = System.nanoTime();
            recalls[index] = recall(index, effort);
            nanos[index] = System.nanoTime() - started;
        }
        Arrays.sort(nanos);
        double milliseconds = nanos[nanos.length / 2] / 1e6;
        double mean = Arrays.stream(recalls).average().orElseThrow();
        double variance = Arrays.stream(recalls)
                .map(recall -> (recall - mean) * (recall - mean))
                .average()
                .orElseThrow();
        // A margin for sampling error, even when every sampled query had the same recall.
        double error = Math.max(Math.sqrt(variance / recalls.length), 0.25 / recalls.length);
        return new RecallCurve.Point(effort, rounded(mean), rounded(mean - 2 * error), rounded(milliseconds));
    }

    /** A row as near as the last true neighbour counts as one. */
    private double recall(int index, int effort) {
        Probe probe = queries.get(index);
        List<Hit> found = rows.reading(() -> new NearestSearch(
                        rows,
                        new Structure.Question(probe.vector(), probe.count(), rows.live(), rows.liveCount(), !real))
                .through(structure, effort));
        return (double) probe.others(found)
                        .filter(hit -> hit.measure() <= radii.get(index))
                        .count()
                / NearestSearch.USUAL_COUNT;
    }

    private static double rounded(double figure) {
        return Math.rint(figure * 10_000) / 10_000;
    }
}
