package dev.plinth.vector.nearest;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.graph.Graph;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One search of one shard. The graph proposes candidates, the rows that it does not hold yet are scanned, and all are
 * measured in full precision; so an unfinished graph costs time and never a result.
 *
 * @param graph null when there is none
 */
record NearestSearch(KeyedRows rows, @Nullable Graph graph, VectorOptions options, IndexContract.Effort effort) {
    /** About how many rows a scan measures in the time that a walk spends on each candidate it keeps. */
    private static final int ROWS_FOR_EACH_CANDIDATE = 20;

    /** A walk that keeps {@code ef} candidates misses about this many over {@code ef} of the ten nearest. */
    private static final double MISSES = 8;

    private static final int LARGEST_EF = 10_000;

    List<Hit> run(float[] query, int count, @Nullable List<String> among) {
        BitSet candidates = among == null ? rows.live() : rows.rowsOf(among);
        int candidateCount = among == null ? rows.liveCount() : candidates.cardinality();
        int ef = ef(count);
        if (graph != null && walks(ef, candidateCount)) {
            Closest closest = new Closest(count);
            int inGraph = graph.size();
            boolean everyRow = candidateCount == rows.matrix().size();
            int[] proposed = graph.search(query, rescored(count, ef), ef, everyRow ? null : candidates);
            rows.measure(
                    query, Arrays.stream(proposed).filter(row -> row < inGraph).toArray(), closest);
            rows.scan(query, candidates, inGraph, closest);
            if (closest.size() == Math.min(count, candidateCount)) {
                return closest.inOrder();
            }
        }
        Closest closest = new Closest(count);
        rows.scan(query, candidates, 0, closest);
        return closest.inOrder();
    }

    /** The fewer rows are candidates, the further a walk must go to meet enough of them. */
    private boolean walks(int ef, int candidates) {
        if (ef > LARGEST_EF || candidates == 0) {
            return false;
        }
        Boolean exact = effort.exact();
        if (exact != null) {
            return !exact;
        }
        boolean unfiltered = candidates == rows.liveCount();
        return (unfiltered && (effort.ef() != null || options.index() == VectorOptions.IndexKind.HNSW))
                || (double) ef * ROWS_FOR_EACH_CANDIDATE * rows.matrix().size() / candidates < candidates;
    }

    private int ef(int count) {
        Integer given = effort.ef();
        if (given != null) {
            return Math.max(given, count);
        }
        double target = requireNonNullElse(effort.targetRecall(), options.targetRecall());
        double forTen = (isCoarse() ? 3 : 1) * MISSES / (1 - target);
        return (int) Math.max(2.0 * count, Math.rint(forTen * Math.sqrt(Math.max(1, count / 10.0))));
    }

    private int rescored(int count, int ef) {
        return isCoarse() ? ef : Math.min(ef, 2 * count + 10);
    }

    /** One bit of each number orders rows only roughly. */
    private boolean isCoarse() {
        return options.quantization() == Quantization.B1
                && options.metric().quantizations().size() > 1;
    }
}
