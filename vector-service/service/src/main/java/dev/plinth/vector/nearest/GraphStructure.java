package dev.plinth.vector.nearest;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.graph.Graph;
import dev.plinth.vector.graph.Quantizer;
import dev.plinth.vector.simd.MemoryBudget;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** An HNSW graph, whose effort is the candidates that a walk keeps. */
final class GraphStructure implements Structure {
    private static final int ROWS_IN_STEP = 128;
    private static final int SAMPLE = 2_000;

    /** About how many rows a scan measures in the time that a walk spends on each candidate it keeps. */
    private static final int ROWS_FOR_EACH_CANDIDATE = 20;

    /** A walk that keeps {@code ef} candidates misses about this many over {@code ef} of the ten nearest. */
    private static final double MISSES = 8;

    private final KeyedRows rows;
    private final VectorOptions options;
    private final Quantization quantization;
    private final MemoryBudget budget;
    private volatile @Nullable Graph graph;
    private volatile int fittedTo;
    private final AtomicInteger strays = new AtomicInteger();

    GraphStructure(KeyedRows rows, VectorOptions options, MemoryBudget budget) {
        this.rows = rows;
        this.options = options;
        this.quantization = requireNonNullElse(
                options.quantization(), options.metric().quantizations().getFirst());
        this.budget = budget;
    }

    @Override
    public VectorOptions.IndexKind kind() {
        return VectorOptions.IndexKind.HNSW;
    }

    @Override
    public String parameter() {
        return "ef";
    }

    @Override
    public @Nullable Integer effortIn(IndexContract.Effort effort) {
        return effort.ef();
    }

    @Override
    public int guess(double targetRecall) {
        return (int) Math.rint((isCoarse() ? 3 : 1) * MISSES / (1 - targetRecall));
    }

    /** Below this, a walk takes too little of a request's time to be worth its misses. */
    @Override
    public int leastEffort() {
        return 48;
    }

    @Override
    public int mostEffort() {
        return 10_000;
    }

    /** The fewer rows are candidates, the further a walk must go to meet enough of them. */
    @Override
    public boolean isQuickerThanScan(int effort, int candidates) {
        return (double) effort * ROWS_FOR_EACH_CANDIDATE * rows.matrix().size() / candidates < candidates;
    }

    @Override
    public int search(Question question, int effort, TopK closest) {
        Graph built = graph;
        if (built == null) {
            return 0;
        }
        int held = built.size();
        int ef = Math.max(effort, question.count());
        int rescored = isCoarse() ? ef : Math.min(ef, 2 * question.count() + 10);
        BitSet allowed = question.candidateCount() == rows.matrix().size() ? null : question.candidates();
        int[] proposed = built.search(question.query(), rescored, ef, allowed, question.stored());
        rows.measure(
                question.query(),
                Arrays.stream(proposed).filter(row -> row < held).toArray(),
                closest);
        return held;
    }

    @Override
    public boolean grow() {
        Graph growing = graph;
        if (growing == null) {
            List<float[]> sample = List.copyOf(rows.vectors(rows.sample(SAMPLE, _ -> true)));
            if (sample.isEmpty()) {
                return false;
            }
            fittedTo = sample.size();
            growing = new Graph(Quantizer.fittedTo(sample, options.metric(), quantization), options, budget);
            graph = growing;
        }
        List<float[]> next = List.copyOf(
                rows.vectors(growing.size(), Math.min(rows.census().size(), growing.size() + ROWS_IN_STEP)));
        if (!next.isEmpty()) {
            growing.add(next);
            strays.addAndGet(
                    (int) next.stream().filter(growing.quantizer()::isStray).count());
        }
        return !next.isEmpty();
    }

    @Override
    public double progress() {
        Graph built = graph;
        return built == null ? 0 : (double) built.size() / rows.census().size();
    }

    /** Its codes were fitted to few of its vectors, or to others. */
    @Override
    public boolean isWornOut() {
        KeyedRows.Census census = rows.census();
        return strays.get() > Math.max(8, census.size() / 10)
                || (graph != null && fittedTo < SAMPLE / 4 && census.live() > 4 * fittedTo);
    }

    @Override
    public long bytes() {
        Graph built = graph;
        return built == null ? 0 : built.bytes();
    }

    @Override
    public void save(DataOutput out) throws IOException {
        Graph built = graph;
        out.writeBoolean(built != null);
        if (built != null) {
            out.writeInt(fittedTo);
            out.writeInt(strays.get());
            built.quantizer().write(out);
            built.save(out);
        }
    }

    @Override
    public void restore(DataInput in) throws IOException {
        if (in.readBoolean()) {
            fittedTo = in.readInt();
            strays.set(in.readInt());
            graph = new Graph(Quantizer.read(in, options.metric(), quantization), options, budget);
            graph.restore(in);
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(graph).ifPresent(Graph::close);
    }

    /** One bit of each number orders rows only roughly. */
    private boolean isCoarse() {
        return quantization == Quantization.B1
                && options.metric().quantizations().size() > 1;
    }
}
