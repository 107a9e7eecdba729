package dev.plinth.query.search;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.query.read.KeyedSelect;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Measures how many of the true neighbours the index finds, and how long it and a scan take. Blocks. */
final class RecallTrial {
    private static final int SAMPLE = 100;

    private final SearchContext engine;
    private final Table table;
    private final Column column;
    private final SearchContract.Trial trial;

    /** @param ownKey the row that the vector came from, which would be too easy to find */
    private record Probe(float[] vector, @Nullable String ownKey) {}

    private record Timed(List<Hit> hits, long nanos) {}

    RecallTrial(SearchContext engine, SearchableColumns searchable, SearchContract.Trial trial) {
        this.engine = engine;
        this.table = searchable.table();
        this.column = searchable.vectorColumn(trial.index().column());
        this.trial = trial;
    }

    /** A row as near as the last true neighbour counts as one. */
    SearchContract.Recall run() {
        List<Probe> probes = probes();
        TableIndexes indexes = engine.indexes(table).await();
        boolean graphless = VectorOptions.of(column).index() == VectorOptions.IndexKind.EXACT;
        IndexContract.Effort walk = new IndexContract.Effort(
                graphless,
                trial.effort().targetRecall(),
                trial.effort().ef(),
                trial.effort().probes());
        // The first search may have to wait for the index, or make its graph.
        timed(indexes, probes.getFirst(), walk);
        List<Timed> found =
                probes.stream().map(probe -> timed(indexes, probe, walk)).toList();
        List<Timed> truth = probes.stream()
                .map(probe -> timed(indexes, probe, IndexContract.Effort.EXACT))
                .toList();
        long right = 0;
        for (int index = 0; index < probes.size(); index++) {
            List<Hit> nearest = truth.get(index).hits();
            right += found.get(index).hits().stream()
                    .filter(hit -> !nearest.isEmpty()
                            && hit.measure() <= nearest.getLast().measure())
                    .count();
        }
        long wanted = truth.stream().mapToLong(timed -> timed.hits().size()).sum();
        return new SearchContract.Recall(
                wanted == 0 ? 1 : (double) right / wanted, millis(found), millis(truth), probes.size());
    }

    private List<Probe> probes() {
        if (!trial.vectors().isEmpty()) {
            return QueryVectors.parse(column, "vectors", trial.vectors()).stream()
                    .map(vector -> new Probe(vector, null))
                    .toList();
        }
        KeyedSelect select = engine.select(table);
        List<String> keys = new ArrayList<>(select.keys(Condition.not(new Condition.IsNull(column)), 100 * SAMPLE)
                .await());
        Collections.shuffle(keys, new Random(0));
        List<Probe> probes =
                select
                        .vectors(
                                column,
                                Condition.TRUE,
                                keys.stream().limit(SAMPLE).toList())
                        .await()
                        .entrySet()
                        .stream()
                        .filter(row -> VectorOptions.of(column).metric().unmetNeed(row.getValue()) == null)
                        .map(row -> new Probe(row.getValue(), row.getKey()))
                        .toList();
        if (probes.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.because(table.name() + " has no vectors to measure recall with.");
        }
        return probes;
    }

    private Timed timed(TableIndexes indexes, Probe probe, IndexContract.Effort effort) {
        long started = System.nanoTime();
        List<Hit> hits = indexes.nearest(column, probe.vector(), effort)
                .top(trial.limit() + (probe.ownKey() == null ? 0 : 1), null)
                .await();
        long nanos = System.nanoTime() - started;
        return new Timed(
                hits.stream()
                        .filter(hit -> !hit.key().equals(probe.ownKey()))
                        .limit(trial.limit())
                        .toList(),
                nanos);
    }

    private static double millis(List<Timed> runs) {
        long[] nanos = runs.stream().mapToLong(Timed::nanos).sorted().toArray();
        return Math.rint(nanos[nanos.length / 2] / 1e3) / 1e3;
    }
}
