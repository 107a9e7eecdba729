package dev.plinth.vector.shard;

import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.contract.search.VectorDetails;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a shard holds. It may be searched at any time, while one thread applies rows and another builds or saves. */
public interface ShardIndex extends AutoCloseable {
    /**
     * How an index stands.
     *
     * @param built the share of its background work that is done
     */
    record Figures(
            long size,
            double built,
            String method,
            @Nullable String simd,
            @Nullable VectorDetails vectors,
            @Nullable String problem) {}

    /** Each row replaces the one of its key; a row with nothing to index removes it. Applying one twice is harmless. */
    void apply(List<SourceContract.Row> rows);

    /** Does a short step of the work that makes searches quicker, and says whether there was any. */
    boolean build();

    /** Whether a new index of the same rows would be much better. */
    boolean isWornOut();

    Figures figures();

    void save(SnapshotOutput out) throws IOException;

    /** Only for a new index. */
    void restore(SnapshotInput in) throws IOException;

    @Override
    void close();
}
