package dev.plinth.bench.measure;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Measures rivals in turns, so that a slow spell of the machine falls on all of them alike. */
public final class Rounds {
    private Rounds() {}

    /** Each round begins with another rival. The results keep the order of {@code rivals}. */
    public static <T, R> Map<T, List<R>> interleave(int rounds, List<T> rivals, Function<T, R> measure) {
        Map<T, List<R>> results = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            for (int turn = 0; turn < rivals.size(); turn++) {
                T rival = rivals.get((round + turn) % rivals.size());
                results.computeIfAbsent(rival, _ -> new ArrayList<>()).add(measure.apply(rival));
            }
        }
        return results;
    }
}
