package dev.plinth.bench.vectors;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.schema.IvfOptions;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.nearest.QuerySample;
import dev.plinth.vector.nearest.Sampling;
import dev.plinth.vector.nearest.VectorIndex;
import dev.plinth.vector.simd.MemoryBudget;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One of Plinth's indexes, with no server around it. */
final class InProcess implements AutoCloseable {
    private final VectorIndex index;
    private final double buildSeconds;

    InProcess(VectorOptions options, List<float[]> base) {
        index = new VectorIndex(options, new MemoryBudget(Long.MAX_VALUE), new QuerySample(Sampling.NONE));
        long started = System.nanoTime();
        index.apply(IntStream.range(0, base.size())
                .mapToObj(row -> new SourceContract.Row(Integer.toString(row), new Floats(base.get(row)), List.of()))
                .toList());
        boolean growing = true;
        while (growing) {
            growing = index.grow();
        }
        buildSeconds = (System.nanoTime() - started) / 1e9;
    }

    static VectorOptions options(VectorOptions.IndexKind kind, @Nullable Quantization quantization) {
        return new VectorOptions(Metric.COSINE, quantization, kind, 16, 128, IvfOptions.DEFAULT, 1, 1, 0.95, null);
    }

    List<Integer> nearest(float[] query, IndexContract.Effort effort) {
        List<Integer> rows = new ArrayList<>(10);
        index.nearest(query, 10, null, effort).forEach(hit -> rows.add(Integer.valueOf(hit.key())));
        return rows;
    }

    Result measure(String name, Exam exam, int leastEffort) {
        List<Result.Point> curve = exam.curve(
                leastEffort,
                effort -> query -> nearest(query, new IndexContract.Effort(false, null, effort, effort)),
                3);
        return new Result(
                name, buildSeconds, requireNonNull(index.figures().vectors()).structureBytes(), curve);
    }

    /** Gives the seconds that it took. */
    double tune() {
        long started = System.nanoTime();
        boolean tuning = true;
        while (tuning) {
            tuning = index.build();
        }
        return (System.nanoTime() - started) / 1e9;
    }

    @Override
    public void close() {
        index.close();
    }
}
