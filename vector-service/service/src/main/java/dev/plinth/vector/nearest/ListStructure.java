package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.ivf.Code;
import dev.plinth.vector.ivf.IvfSearch;
import dev.plinth.vector.ivf.Partitions;
import dev.plinth.vector.ivf.Training;
import dev.plinth.vector.simd.MemoryBudget;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The lists of a partitioned index, whose effort is how many of them are probed. */
final class ListStructure implements Structure {
    private static final int FLOATS_IN_STEP = 1 << 20;

    /** The part of the progress that training stands for. */
    private static final double TRAINING = 0.7;

    /** About how many codes are scanned in the time that one row takes to measure. */
    private static final int CODES_FOR_EACH_ROW = 4;

    private final KeyedRows rows;
    private final VectorOptions options;
    private final MemoryBudget budget;
    private final List<float[]> suppliedCentres;
    private final Code code;
    private final float epsilon;
    private volatile @Nullable Training training;
    private volatile @Nullable Partitions partitions;
    private int trainedOn;

    /** @param suppliedCentres none, to find its own */
    ListStructure(KeyedRows rows, VectorOptions options, MemoryBudget budget, List<float[]> suppliedCentres) {
        this.rows = rows;
        this.options = options;
        this.budget = budget;
        this.suppliedCentres = suppliedCentres;
        this.code = IndexDefaults.code(options, rows.matrix().dimensions());
        this.epsilon = IndexDefaults.epsilon(options);
    }

    @Override
    public VectorOptions.IndexKind kind() {
        return VectorOptions.IndexKind.IVF;
    }

    @Override
    public String parameter() {
        return "probes";
    }

    @Override
    public @Nullable Integer effortIn(IndexContract.Effort effort) {
        return effort.probes();
    }

    /** What the hardest data that was tried needed. */
    @Override
    public int guess(double targetRecall) {
        return (int) Math.ceil(Math.sqrt(mostEffort() / (1 - targetRecall)));
    }

    @Override
    public int leastEffort() {
        return 1;
    }

    @Override
    public int mostEffort() {
        Partitions built = partitions;
        return built == null ? 1 : built.listCount();
    }

    @Override
    public boolean isQuickerThanScan(int effort, int candidates) {
        double probes = IvfSearch.Request.widened(effort, (double) candidates / rows.liveCount());
        double codes = mostEffort() + rows.matrix().size() * Math.min(1, probes / mostEffort());
        return codes / CODES_FOR_EACH_ROW < candidates;
    }

    @Override
    public int search(Question question, int effort, TopK closest) {
        Partitions built = partitions;
        if (built == null) {
            return 0;
        }
        double share = (double) question.candidateCount() / rows.liveCount();
        return built.search(
                new IvfSearch.Request(
                        question.query(),
                        options.metric(),
                        question.count(),
                        effort,
                        epsilon,
                        question.candidates(),
                        share),
                new IvfSearch.Results() {
                    @Override
                    public void measure(int[] proposed) {
                        rows.measure(question.query(), proposed, closest);
                    }

                    @Override
                    public float bound() {
                        return closest.bound();
                    }
                });
    }

    @Override
    public boolean grow() {
        Partitions growing = partitions;
        if (growing == null) {
            return train();
        }
        int step = Math.ceilDiv(FLOATS_IN_STEP, rows.matrix().dimensions());
        List<float[]> next = rows.vectors(growing.size(), Math.min(rows.census().size(), growing.size() + step));
        if (!next.isEmpty()) {
            growing.add(next);
        }
        return !next.isEmpty();
    }

    @Override
    public double progress() {
        Partitions built = partitions;
        if (built == null) {
            Training begun = training;
            return begun == null ? 0 : TRAINING * begun.progress();
        }
        return 1 - (1 - TRAINING) * (1 - (double) built.size() / rows.census().size());
    }

    @Override
    public boolean isWornOut() {
        Partitions built = partitions;
        return built != null && built.hasDrifted();
    }

    @Override
    public long bytes() {
        Partitions built = partitions;
        return built == null ? 0 : built.bytes();
    }

    @Override
    public void save(DataOutput out) throws IOException {
        Partitions built = partitions;
        out.writeBoolean(built != null);
        if (built != null) {
            built.write(out);
        }
    }

    @Override
    public void restore(DataInput in) throws IOException {
        if (in.readBoolean()) {
            partitions = Partitions.read(
                    in, code, rows.matrix().dimensions(), rows.census().size(), budget);
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(partitions).ifPresent(Partitions::close);
    }

    private boolean train() {
        Training begun = training;
        if (begun != null) {
            begun.step().ifPresent(codebook -> {
                partitions = new Partitions(codebook, trainedOn, budget);
                training = null;
            });
            return true;
        }
        KeyedRows.Census census = rows.census();
        Training.Plan plan = IndexDefaults.plan(
                options,
                code,
                suppliedCentres.isEmpty() ? IndexDefaults.lists(options, census.live()) : suppliedCentres.size());
        int[] sample = rows.sample(
                plan.sampleSize(),
                row -> census.live() < Tuner.FEWEST_ROWS || !RecallMeasurement.standsInForQueries(row));
        if (sample.length > 0) {
            trainedOn = census.size();
            training = new Training(plan, rows.vectors(sample), suppliedCentres);
        }
        return sample.length > 0;
    }
}
