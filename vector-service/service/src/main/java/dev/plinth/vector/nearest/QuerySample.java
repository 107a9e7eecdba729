package dev.plinth.vector.nearest;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.ThreadLocalRandom;

/** Some of the latest queries, each once. They are kept in memory alone. Safe to share between threads. */
public final class QuerySample {
    private final Sampling sampling;
    private final SequencedMap<Integer, float[]> byHash = new LinkedHashMap<>();
    private long taken;

    public QuerySample(Sampling sampling) {
        this.sampling = sampling;
    }

    void offer(float[] query) {
        if (ThreadLocalRandom.current().nextDouble() < sampling.rate()) {
            take(query);
        }
    }

    /** How many have ever been taken. */
    synchronized long taken() {
        return taken;
    }

    /** Those of one length. A column without {@code dimensions} may have held vectors of another before. */
    synchronized List<float[]> queries(int dimensions) {
        return byHash.values().stream()
                .filter(query -> query.length == dimensions)
                .toList();
    }

    private synchronized void take(float[] query) {
        if (byHash.putIfAbsent(Arrays.hashCode(query), query) == null) {
            taken++;
        }
        if (byHash.size() > sampling.cap()) {
            byHash.pollFirstEntry();
        }
    }
}
