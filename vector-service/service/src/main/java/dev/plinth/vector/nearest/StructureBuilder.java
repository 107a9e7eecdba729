package dev.plinth.vector.nearest;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.simd.MemoryBudget;
import dev.plinth.vector.simd.NativeLibrary;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Chooses the structure for some rows, grows and tunes it a step at a time, and saves it. Any thread may call it. */
final class StructureBuilder implements AutoCloseable {
    /** The part of the progress that is left for tuning. */
    private static final double TUNING = 0.1;

    private final KeyedRows rows;
    private final VectorOptions options;
    private final MemoryBudget budget;
    private final QuerySample sample;
    private final Lock lock = new ReentrantLock(true);
    private volatile @Nullable Built built;

    record Built(Structure structure, Tuner tuner) {}

    StructureBuilder(KeyedRows rows, VectorOptions options, MemoryBudget budget, QuerySample sample) {
        this.rows = rows;
        this.options = options;
        this.budget = budget;
        this.sample = sample;
    }

    /** Null while the rows are only scanned. */
    @Nullable
    Built built() {
        return built;
    }

    /** The kind that it has, or is to have. */
    VectorOptions.IndexKind kind() {
        Built present = built;
        return present == null
                ? IndexDefaults.kind(options, rows.census().live())
                : present.structure().kind();
    }

    double progress() {
        Built present = built;
        if (present == null) {
            return isToBegin() ? 0 : 1;
        }
        return present.structure().progress() * (present.tuner().isDue() ? 1 - TUNING : 1);
    }

    /** Says whether there was anything to do. */
    boolean step(boolean tuning) {
        lock.lock();
        try {
            Built present = built == null && isToBegin() ? install(structure(kind())) : built;
            return present != null
                    && (grow(present.structure()) || (tuning && present.tuner().step()));
        } finally {
            lock.unlock();
        }
    }

    /** A small shard has no structure. If a search asks for one, it is built at once. */
    void buildIfSmall() {
        if (built != null || rows.census().live() >= IndexDefaults.FEWEST_WORTH_INDEXING) {
            return;
        }
        lock.lock();
        try {
            if (built == null) {
                Structure made =
                        install(structure(IndexDefaults.structure(options))).structure();
                boolean growing = true;
                while (growing && rows.census().live() < IndexDefaults.FEWEST_WORTH_INDEXING) {
                    growing = grow(made);
                }
            }
        } finally {
            lock.unlock();
        }
    }

    /** Only while nobody else has it. */
    void partitionAround(List<float[]> centres) {
        try {
            centres.forEach(rows.matrix()::requireFit);
        } catch (PlinthException misfit) {
            throw misfit.at("The centroids");
        }
        close();
        install(new ListStructure(rows, options, budget, centres));
    }

    /** The rows go first, under the same lock, so that the structure holds none that they lack. */
    void save(SnapshotOutput out) throws IOException {
        lock.lock();
        try {
            rows.save(out);
            Built present = built;
            out.writeUTF((present == null
                            ? VectorOptions.IndexKind.EXACT
                            : present.structure().kind())
                    .name());
            if (present != null) {
                present.structure().save(out);
                present.tuner().save(out);
            }
        } finally {
            lock.unlock();
        }
    }

    /** Native code does not validate a graph, so a graph is never loaded from an imported file. */
    void restore(SnapshotInput in) throws IOException {
        rows.restore(in);
        VectorOptions.IndexKind kind = VectorOptions.IndexKind.valueOf(in.readUTF());
        if (kind == VectorOptions.IndexKind.HNSW && in.isForeign()) {
            throw new IOException("it holds an hnsw index, and only ivf can be imported");
        }
        if (kind.isStructure()) {
            Built restored = install(structure(kind));
            restored.structure().restore(in);
            restored.tuner().restore(in);
        }
    }

    @Override
    public void close() {
        Built last = built;
        built = null;
        if (last != null) {
            last.structure().close();
        }
    }

    private boolean isToBegin() {
        return kind().isStructure() && rows.census().live() > 0 && NativeLibrary.absence() == null;
    }

    private Structure structure(VectorOptions.IndexKind kind) {
        return kind == VectorOptions.IndexKind.IVF
                ? new ListStructure(rows, options, budget, List.of())
                : new GraphStructure(rows, options, budget);
    }

    private Built install(Structure structure) {
        Built installed = new Built(structure, new Tuner(rows, structure, sample));
        built = installed;
        return installed;
    }

    /** One that ran out of memory may hold some rows of the step, and would take them twice. */
    private boolean grow(Structure structure) {
        try {
            return structure.grow();
        } catch (PlinthException outOfMemory) {
            close();
            throw outOfMemory;
        }
    }
}
