package dev.plinth.e2e.search;

import dev.plinth.core.schema.Metric;
import dev.plinth.core.value.Vectors;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded vectors, and their true neighbours by brute force. Vector n has the id n + 1. */
final class Neighbours {
    private Neighbours() {}

    static List<Integer> of(Metric metric, float[] query, List<float[]> base, Predicate<Integer> kept, int count) {
        float[] prepared = Vectors.prepared(metric, query);
        return IntStream.rangeClosed(1, base.size())
                .boxed()
                .filter(kept)
                .map(id ->
                        Map.entry(id, Vectors.distance(metric, prepared, Vectors.prepared(metric, base.get(id - 1)))))
                .sorted(Map.Entry.comparingByValue())
                .limit(count)
                .map(Map.Entry::getKey)
                .toList();
    }

    static List<float[]> random(Metric metric, int count, int dimensions, long seed) {
        Random random = new Random(seed);
        return Stream.generate(() -> {
                    float[] vector = new float[dimensions];
                    for (int index = 0; index < dimensions; index++) {
                        vector[index] = switch (metric) {
                            case HAMMING, JACCARD -> random.nextInt(2);
                            case DIVERGENCE -> random.nextFloat();
                            case HAVERSINE -> random.nextFloat(-90, 90) * (index + 1);
                            default -> (float) random.nextGaussian() * 1e5f;
                        };
                    }
                    return vector;
                })
                .limit(count)
                .toList();
    }

    static List<Map<String, Object>> records(List<float[]> vectors) {
        return IntStream.rangeClosed(1, vectors.size())
                .mapToObj(id -> Map.<String, Object>of("id", id, "tag", id % 100, "v", vectors.get(id - 1)))
                .toList();
    }
}
