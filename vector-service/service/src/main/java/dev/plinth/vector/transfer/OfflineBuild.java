package dev.plinth.vector.transfer;

import dev.plinth.vector.nearest.QuerySample;
import dev.plinth.vector.nearest.Sampling;
import dev.plinth.vector.nearest.VectorIndex;
import dev.plinth.vector.simd.MemoryBudget;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.function.DoubleConsumer;

/** Builds and tunes an index away from any server. */
public final class OfflineBuild {
    private OfflineBuild() {}

    /**
     * Gives the number of vectors.
     *
     * @param vectors an index file from a server
     * @param centres none, to find them
     */
    public static long run(InputStream vectors, OutputStream built, List<float[]> centres, DoubleConsumer progress)
            throws IOException {
        IndexFile source = IndexFile.open(vectors);
        try (VectorIndex index = new VectorIndex(
                source.label().options(), new MemoryBudget(Long.MAX_VALUE), new QuerySample(Sampling.NONE))) {
            index.restore(source.content());
            index.partition(centres);
            while (index.build()) {
                progress.accept(index.figures().built());
            }
            IndexFile.write(built, source.content().stamp(), source.label(), index::save);
            return index.figures().size();
        }
    }
}
