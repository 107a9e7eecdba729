package dev.plinth.vector.nearest;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.value.Vectors;
import dev.plinth.vector.graph.Graph;
import dev.plinth.vector.graph.Matrix;
import dev.plinth.vector.graph.MemoryBudget;
import dev.plinth.vector.graph.NativeLibrary;
import dev.plinth.vector.graph.Quantizer;
import dev.plinth.vector.shard.Index;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One shard of a vector column: every vector in full, and a graph that grows behind them once there are many. */
public final class VectorIndex implements Index {
    private static final int FEWEST_FOR_GRAPH = 10_000;
    private static final int ROWS_IN_STEP = 128;
    private static final int SAMPLE = 2_000;
    private static final int TOLERATED_DEAD = 1_000;

    private final VectorOptions options;
    private final MemoryBudget budget;
    private final ReadWriteLock rowsLock = new ReentrantReadWriteLock();
    private final Lock building = new ReentrantLock(true);

    /** Made for the first vector, whose length the others must share. */
    private volatile @Nullable KeyedRows rows;

    private volatile @Nullable Graph graph;
    private volatile boolean graphDemanded;
    private int fittedTo;
    private int strays;

    public VectorIndex(VectorOptions options, MemoryBudget budget) {
        this.options = options;
        this.budget = budget;
    }

    /** @param among the only keys to consider; null for all */
    public List<Hit> nearest(float[] vector, int count, @Nullable List<String> among, IndexContract.Effort effort) {
        boolean demandsGraph = Boolean.FALSE.equals(effort.exact());
        if (demandsGraph || (effort.exact() == null && options.index() == VectorOptions.IndexKind.HNSW)) {
            requireGraph(demandsGraph);
        }
        KeyedRows held = rows;
        if (held == null || count < 1) {
            return List.of();
        }
        if (vector.length != held.matrix().dimensions()) {
            throw ErrorCode.INVALID_VALUE.because("The stored vectors have "
                    + held.matrix().dimensions() + " dimensions, but the query has " + vector.length + ".");
        }
        float[] query = Vectors.prepared(options.metric(), vector);
        return reading(() -> new NearestSearch(held, graph, options, effort).run(query, count, among));
    }

    @Override
    public void apply(List<SourceContract.Row> changed) {
        rowsLock.writeLock().lock();
        try {
            changed.forEach(this::apply);
        } finally {
            rowsLock.writeLock().unlock();
        }
    }

    @Override
    public boolean build() {
        building.lock();
        try {
            KeyedRows held = rows;
            List<float[]> next = held == null ? List.of() : reading(() -> nextForGraph(held));
            if (next.isEmpty()) {
                return false;
            }
            Graph growing = requireNonNull(graph);
            addOrDiscard(growing, next);
            strays += (int) next.stream().filter(growing.quantizer()::isStray).count();
            return true;
        } finally {
            building.unlock();
        }
    }

    /** It has many dead rows, or its codes were fitted to few of its vectors or to others. */
    @Override
    public boolean isWornOut() {
        KeyedRows held = rows;
        return held != null
                && reading(() -> held.deadCount() > Math.max(TOLERATED_DEAD, held.liveCount() / 2)
                        || held.liveCount() == 0
                        || strays > Math.max(8, held.matrix().size() / 10)
                        || (graph != null && fittedTo < SAMPLE / 4 && held.liveCount() > 4 * fittedTo));
    }

    @Override
    public Figures figures() {
        KeyedRows held = rows;
        return reading(() -> {
            int live = held == null ? 0 : held.liveCount();
            boolean graphed = wantsGraph(live) && NativeLibrary.absence() == null;
            Graph built = graph;
            double share = held == null || !graphed || live == 0
                    ? 1
                    : (built == null ? 0.0 : built.size()) / held.matrix().size();
            String problem = wantsGraph(live) && !graphed ? noGraph() : null;
            return new Figures(live, share, graphed ? "hnsw" : "exact", NativeLibrary.simd(), problem);
        });
    }

    /** Locks row by row, so that writes go on. They only add rows and kill old ones, so it saves one moment's state. */
    @Override
    public void save(DataOutput out) throws IOException {
        building.lock();
        try {
            KeyedRows held = rows;
            out.writeInt(held == null ? 0 : held.matrix().dimensions());
            if (held != null) {
                saveRows(held, out);
                saveGraph(out);
            }
        } finally {
            building.unlock();
        }
    }

    @Override
    public void restore(DataInput in) throws IOException {
        int dimensions = in.readInt();
        if (dimensions == 0) {
            return;
        }
        KeyedRows restored = start(dimensions);
        for (int left = in.readInt(); left > 0; left--) {
            restored.restoreRow(in);
        }
        if (in.readBoolean()) {
            fittedTo = in.readInt();
            strays = in.readInt();
            graph = new Graph(Quantizer.read(in, options.metric(), options.quantization()), options, budget);
            graph.restore(in);
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(graph).ifPresent(Graph::close);
        Optional.ofNullable(rows).ifPresent(KeyedRows::close);
    }

    /** A vector that was stored before the column had its metric may be one that the metric cannot measure. */
    private void apply(SourceContract.Row row) {
        float[] vector = row.vector() == null ? null : row.vector().values();
        KeyedRows held = rows;
        if (vector != null
                && Vectors.unmetNeed(options.metric(), vector) == null
                && (held == null || held.matrix().dimensions() == vector.length)) {
            (held == null ? start(vector.length) : held).put(row.key(), Vectors.prepared(options.metric(), vector));
        } else if (held != null) {
            held.remove(row.key());
        }
    }

    private KeyedRows start(int dimensions) {
        KeyedRows started = new KeyedRows(new Matrix(options.metric(), dimensions, budget));
        rows = started;
        return started;
    }

    /** A small index has no graph until one is asked for, and then makes it at once. */
    private void requireGraph(boolean now) {
        if (NativeLibrary.absence() != null) {
            throw ErrorCode.UNSUPPORTED.because(noGraph());
        }
        if (options.index() == VectorOptions.IndexKind.EXACT) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "exact is false, but the column's index is exact: it has no graph.");
        }
        if (now && graph == null && figures().size() < FEWEST_FOR_GRAPH) {
            graphDemanded = true;
            int steps = FEWEST_FOR_GRAPH / ROWS_IN_STEP + 1;
            while (steps > 0 && build()) {
                steps--;
            }
        }
    }

    private boolean wantsGraph(int live) {
        return switch (options.index()) {
            case EXACT -> false;
            case HNSW -> true;
            case AUTO -> live >= FEWEST_FOR_GRAPH || graphDemanded || graph != null;
        };
    }

    private List<float[]> nextForGraph(KeyedRows held) {
        if (held.liveCount() == 0 || !wantsGraph(held.liveCount()) || NativeLibrary.absence() != null) {
            return List.of();
        }
        Graph growing = graph;
        if (growing == null) {
            List<float[]> sample = held.sample(SAMPLE);
            fittedTo = sample.size();
            growing = new Graph(Quantizer.fittedTo(sample, options.metric(), options.quantization()), options, budget);
            graph = growing;
        }
        return IntStream.range(growing.size(), Math.min(held.matrix().size(), growing.size() + ROWS_IN_STEP))
                .mapToObj(held.matrix()::get)
                .toList();
    }

    /** A graph that ran out of memory may hold some of the rows, and would take them twice. */
    private void addOrDiscard(Graph growing, List<float[]> vectors) {
        try {
            growing.add(vectors);
        } catch (PlinthException outOfMemory) {
            graph = null;
            growing.close();
            throw outOfMemory;
        }
    }

    private void saveRows(KeyedRows held, DataOutput out) throws IOException {
        record Moment(int size, BitSet live) {}
        Moment moment = reading(
                () -> new Moment(held.matrix().size(), (BitSet) held.live().clone()));
        out.writeInt(moment.size());
        for (int row = 0; row < moment.size(); row++) {
            rowsLock.readLock().lock();
            try {
                held.save(row, moment.live().get(row), out);
            } finally {
                rowsLock.readLock().unlock();
            }
        }
    }

    private void saveGraph(DataOutput out) throws IOException {
        Graph built = graph;
        out.writeBoolean(built != null);
        if (built != null) {
            out.writeInt(fittedTo);
            out.writeInt(strays);
            built.quantizer().write(out);
            built.save(out);
        }
    }

    private <T> T reading(Supplier<T> work) {
        rowsLock.readLock().lock();
        try {
            return work.get();
        } finally {
            rowsLock.readLock().unlock();
        }
    }

    private static String noGraph() {
        return "This server cannot make an hnsw index: " + NativeLibrary.absence() + ".";
    }
}
