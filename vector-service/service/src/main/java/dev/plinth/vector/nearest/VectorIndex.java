package dev.plinth.vector.nearest;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.RecallCurve;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.contract.search.VectorDetails;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.value.Vectors;
import dev.plinth.vector.shard.ShardIndex;
import dev.plinth.vector.simd.Matrix;
import dev.plinth.vector.simd.MemoryBudget;
import dev.plinth.vector.simd.NativeLibrary;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One shard of a vector column: every vector in full precision, and an approximate structure once there are many. */
public final class VectorIndex implements ShardIndex {
    private static final int TOLERATED_DEAD = 1_000;
    private static final int MOST_DIMENSIONS = 1_000_000;

    private final VectorOptions options;
    private final MemoryBudget budget;
    private final QuerySample sample;

    /** Made for the first vector, whose length the others must share. */
    private volatile @Nullable Content content;

    private record Content(KeyedRows rows, StructureBuilder builder) {}

    /** @param sample may outlast this index, and serve its successor */
    public VectorIndex(VectorOptions options, MemoryBudget budget, QuerySample sample) {
        this.options = options;
        this.budget = budget;
        this.sample = sample;
    }

    /** @param among the only keys to consider; null for all */
    public List<Hit> nearest(float[] vector, int count, @Nullable List<String> among, IndexContract.Effort effort) {
        boolean demanded = Boolean.FALSE.equals(effort.exact());
        if (demanded || (effort.exact() == null && options.index().isStructure())) {
            requireStructure();
        }
        Content held = content;
        if (held == null || count < 1) {
            return List.of();
        }
        KeyedRows rows = held.rows();
        if (vector.length != rows.matrix().dimensions()) {
            throw ErrorCode.INVALID_VALUE.because("The stored vectors have "
                    + rows.matrix().dimensions() + " dimensions, but the query has " + vector.length + ".");
        }
        float[] query = Vectors.prepared(options.metric(), vector);
        if (demanded) {
            held.builder().buildIfSmall();
        } else if (effort.exact() == null) {
            sample.offer(query);
        }
        StructureBuilder.Built built = held.builder().built();
        return rows.reading(() -> {
            BitSet candidates = among == null ? rows.live() : rows.rowsOf(among);
            int candidateCount = among == null ? rows.liveCount() : candidates.cardinality();
            NearestSearch search =
                    new NearestSearch(rows, new Structure.Question(query, count, candidates, candidateCount, false));
            return built == null
                    ? search.scan()
                    : search.run(
                            built.structure(), effort, options, built.tuner().curve());
        });
    }

    @Override
    public void apply(List<SourceContract.Row> changed) {
        if (content == null) {
            changed.stream()
                    .map(this::usableVector)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .ifPresent(first -> start(first.length));
        }
        Content held = content;
        if (held != null) {
            held.rows().writing(() -> changed.forEach(row -> apply(row, held.rows())));
        }
    }

    @Override
    public boolean build() {
        Content held = content;
        return held != null && held.builder().step(true);
    }

    /** As {@link #build}, but stops short of the tuning. */
    public boolean grow() {
        Content held = content;
        return held != null && held.builder().step(false);
    }

    /**
     * Starts again with new lists. Only while nobody else has the index.
     *
     * @param centres none, to find them
     */
    public void partition(List<float[]> centres) {
        requireStructure();
        Content held = content;
        if (held == null) {
            throw ErrorCode.INVALID_REQUEST.because("There are no vectors to index.");
        }
        held.builder().partitionAround(centres);
    }

    /** Reads the vectors that are mapped from a snapshot into the system's cache. */
    public void prewarm() {
        Optional.ofNullable(content).ifPresent(held -> held.rows().prewarm());
    }

    /** It has many dead rows, or its structure was made for other ones. */
    @Override
    public boolean isWornOut() {
        Content held = content;
        if (held == null) {
            return false;
        }
        KeyedRows.Census census = held.rows().census();
        StructureBuilder.Built built = held.builder().built();
        return census.dead() > Math.max(TOLERATED_DEAD, census.live() / 2)
                || census.live() == 0
                || (built != null && built.structure().isWornOut());
    }

    @Override
    public Figures figures() {
        Content held = content;
        VectorOptions.IndexKind kind =
                held == null ? IndexDefaults.kind(options, 0) : held.builder().kind();
        boolean hindered = kind.isStructure() && NativeLibrary.absence() != null;
        return new Figures(
                held == null ? 0 : held.rows().census().live(),
                held == null ? 1 : held.builder().progress(),
                (hindered ? VectorOptions.IndexKind.EXACT : kind).apiName(),
                NativeLibrary.simd(),
                held == null ? null : details(held),
                hindered ? noLibrary() : null);
    }

    @Override
    public void save(SnapshotOutput out) throws IOException {
        Content held = content;
        out.writeInt(held == null ? 0 : held.rows().matrix().dimensions());
        if (held != null) {
            held.builder().save(out);
        }
    }

    /** As {@link #save}, but without the structure, and while it goes on growing. */
    public void saveVectors(SnapshotOutput out) throws IOException {
        Content held = content;
        out.writeInt(held == null ? 0 : held.rows().matrix().dimensions());
        if (held != null) {
            held.rows().save(out);
            out.writeUTF(VectorOptions.IndexKind.EXACT.name());
        }
    }

    @Override
    public void restore(SnapshotInput in) throws IOException {
        int dimensions = in.readInt();
        if (dimensions > MOST_DIMENSIONS) {
            throw new IOException("it is damaged");
        }
        if (dimensions > 0) {
            start(dimensions).builder().restore(in);
        }
    }

    @Override
    public void close() {
        Content held = content;
        if (held != null) {
            held.builder().close();
            held.rows().close();
        }
    }

    private void apply(SourceContract.Row row, KeyedRows rows) {
        float[] vector = usableVector(row);
        if (vector != null && vector.length == rows.matrix().dimensions()) {
            rows.put(row.key(), Vectors.prepared(options.metric(), vector));
        } else {
            rows.remove(row.key());
        }
    }

    /** A vector that was stored before the column had its metric may be one that the metric cannot measure. */
    private float @Nullable [] usableVector(SourceContract.Row row) {
        Floats vector = row.vector();
        return vector != null && options.metric().unmetNeed(vector.values()) == null ? vector.values() : null;
    }

    private Content start(int dimensions) {
        KeyedRows rows = new KeyedRows(new Matrix(options.metric(), dimensions, budget));
        Content started = new Content(rows, new StructureBuilder(rows, options, budget, sample));
        content = started;
        return started;
    }

    private VectorDetails details(Content held) {
        StructureBuilder.Built built = held.builder().built();
        Matrix matrix = held.rows().matrix();
        RecallCurve curve = built == null ? null : built.tuner().curve();
        return new VectorDetails(
                held.rows().reading(matrix::bytes),
                held.rows().reading(matrix::mappedBytes),
                built == null ? 0 : built.structure().bytes(),
                built != null && built.structure() instanceof ListStructure lists ? lists.mostEffort() : null,
                curve,
                curve == null ? null : curve.effortFor(options.targetRecall()));
    }

    private void requireStructure() {
        if (NativeLibrary.absence() != null) {
            throw ErrorCode.UNSUPPORTED.because(noLibrary());
        }
        if (options.index() == VectorOptions.IndexKind.EXACT) {
            throw ErrorCode.INVALID_REQUEST.because("exact is false, but the column's index is exact: it only scans.");
        }
    }

    private static String noLibrary() {
        return "This server cannot make an hnsw or ivf index: " + NativeLibrary.absence() + ".";
    }
}
