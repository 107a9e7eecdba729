package dev.plinth.bench.measure;

import java.util.Collection;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Repeated measurements of one figure. */
public record Samples(List<Double> values) {
    public Samples {
        if (values.isEmpty()) {
            throw new IllegalArgumentException("Nothing was measured.");
        }
        values = values.stream().sorted().toList();
    }

    public static <T> Samples of(Collection<T> results, ToDoubleFunction<T> figure) {
        return new Samples(results.stream().map(figure::applyAsDouble).toList());
    }

    public double median() {
        return (values.get((values.size() - 1) / 2) + values.get(values.size() / 2)) / 2;
    }

    /** The least value that this percentage of the samples does not exceed. */
    public double percentile(int percentage) {
        return values.get(Math.max(0, Math.ceilDiv(values.size() * percentage, 100) - 1));
    }
}
