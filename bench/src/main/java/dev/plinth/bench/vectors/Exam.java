package dev.plinth.bench.vectors;

import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.schema.VectorOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Some vectors, and queries with their true ten nearest among them, numbered from 0. */
record Exam(List<float[]> base, List<float[]> queries, List<List<Integer>> truth) {
    private static final int MOST_EFFORT = 2_000;

    static Exam of(Corpus corpus) throws IOException {
        List<float[]> all = corpus.load();
        List<float[]> base = all.subList(Corpus.QUERIES, all.size());
        List<float[]> queries = all.subList(0, Corpus.QUERIES);
        try (InProcess scan = new InProcess(InProcess.options(VectorOptions.IndexKind.EXACT, null), base)) {
            return new Exam(
                    base,
                    queries,
                    queries.parallelStream()
                            .map(query -> scan.nearest(query, IndexContract.Effort.EXACT))
                            .toList());
        }
    }

    double recall(Function<float[], List<Integer>> search) {
        return recall(queries.stream().map(search).toList());
    }

    /** The rate is that of the quickest round. */
    Result.Point time(int effort, Function<float[], List<Integer>> search, int rounds) {
        double rate = 0;
        List<List<Integer>> answers = List.of();
        for (int round = 0; round < rounds; round++) {
            long started = System.nanoTime();
            answers = queries.stream().map(search).toList();
            rate = Math.max(rate, queries.size() * 1e9 / (System.nanoTime() - started));
        }
        return new Result.Point(effort, recall(answers), rate);
    }

    List<Result.Point> curve(int leastEffort, IntFunction<Function<float[], List<Integer>>> searchWith, int rounds) {
        time(leastEffort, searchWith.apply(4 * leastEffort), 4 * rounds);
        List<Result.Point> points = new ArrayList<>();
        for (int effort = leastEffort;
                effort <= MOST_EFFORT && (points.isEmpty() || points.getLast().recall() < Result.HIGHEST_RECALL);
                effort = Result.effortAfter(effort)) {
            points.add(time(effort, searchWith.apply(effort), rounds));
        }
        return points;
    }

    private double recall(List<List<Integer>> answers) {
        return IntStream.range(0, queries.size())
                        .mapToLong(query -> answers.get(query).stream()
                                .filter(truth.get(query)::contains)
                                .count())
                        .sum()
                / (10.0 * queries.size());
    }
}
