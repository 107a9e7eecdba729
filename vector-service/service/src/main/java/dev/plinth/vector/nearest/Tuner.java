package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.RecallCurve;
import dev.plinth.core.json.Json;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps a structure's {@link RecallCurve} true as its rows and its queries change. One thread takes its steps. */
final class Tuner {
    static final int FEWEST_ROWS = 1_000;

    /** The share of the rows that may come or go before it measures again. */
    private static final double TOLERATED_CHANGE = 0.2;

    private final KeyedRows rows;
    private final Structure structure;
    private final QuerySample sample;
    private volatile @Nullable Measured measured;
    private @Nullable RecallMeasurement trial;
    private long sampledBeforeTrial;

    /** @param sampled the queries that had been taken by then */
    private record Measured(RecallCurve curve, KeyedRows.Census census, long sampled) {}

    Tuner(KeyedRows rows, Structure structure, QuerySample sample) {
        this.rows = rows;
        this.structure = structure;
        this.sample = sample;
    }

    @Nullable
    RecallCurve curve() {
        Measured last = measured;
        return last == null ? null : last.curve();
    }

    boolean isDue() {
        KeyedRows.Census now = rows.census();
        Measured last = measured;
        if (last == null || now.live() < FEWEST_ROWS) {
            return now.live() >= FEWEST_ROWS;
        }
        int changes = Math.max(
                now.size() - last.census().size(), now.dead() - last.census().dead());
        long fresh = sample.taken() - last.sampled();
        return changes > TOLERATED_CHANGE * last.census().live()
                || fresh >= (last.curve().real() ? last.curve().queries() : Sampling.FEWEST);
    }

    /** Says whether there was anything to do. */
    boolean step() {
        if (trial == null) {
            if (!isDue()) {
                return false;
            }
            sampledBeforeTrial = sample.taken();
            List<float[]> queries = sample.queries(rows.matrix().dimensions());
            trial = new RecallMeasurement(rows, structure, queries.size() < Sampling.FEWEST ? List.of() : queries);
        }
        trial.step().ifPresent(curve -> {
            measured = new Measured(curve, rows.census(), sampledBeforeTrial);
            trial = null;
        });
        return true;
    }

    void save(DataOutput out) throws IOException {
        Measured last = measured;
        out.writeUTF(
                last == null
                        ? ""
                        : Json.tree(new Measured(last.curve(), last.census(), 0))
                                .toString());
    }

    void restore(DataInput in) throws IOException {
        String saved = in.readUTF();
        measured = saved.isEmpty() ? null : Json.MAPPER.readValue(saved, Measured.class);
    }
}
