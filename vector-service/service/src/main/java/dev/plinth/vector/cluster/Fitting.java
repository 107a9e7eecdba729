package dev.plinth.vector.cluster;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.ComputePool;
import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.clusters.FitContract;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.value.Vectors;
import dev.plinth.vector.source.RowFetcher;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One clustering, from reading its sample to naming its clusters. Blocks. */
final class Fitting {
    private static final int MOST_ROWS_TAGGED = 10_000;
    private static final int MOST_TAGGED_IN_CLUSTER = 500;
    private static final int TEXTS_AT_ONCE = 200;
    private static final int FIRST_PAGE = 16;
    private static final int NUMBERS_IN_PAGE = 500_000;
    private static final int MOST_IN_PAGE = 2_000;

    private final Bus bus;
    private final ComputePool cores;
    private final FitContract.Fit fit;
    private final FitDeadline deadline;
    private final Random random;
    private final List<String> keys = new ArrayList<>();
    private final List<float[]> points = new ArrayList<>();

    Fitting(Bus bus, ComputePool cores, FitContract.Fit fit, FitDeadline deadline) {
        this.bus = bus;
        this.cores = cores;
        this.fit = fit;
        this.deadline = deadline;
        this.random = new Random(fit.seed());
    }

    FitContract.Fitted run() {
        readSample();
        FitContract.Fitted untagged = cores.compute(this::cluster);
        FitContract.Tagging tagging = fit.tagging();
        return tagging == null
                ? untagged
                : new FitContract.Fitted(
                        untagged.model(), untagged.members(), tags(untagged, tagging), untagged.quality());
    }

    private void readSample() {
        for (int from = 0, to; from < fit.keys().size(); from = to) {
            int size = points.isEmpty()
                    ? FIRST_PAGE
                    : Math.clamp(NUMBERS_IN_PAGE / points.getFirst().length, 1, MOST_IN_PAGE);
            to = Math.min(fit.keys().size(), from + size);
            for (SourceContract.Row row : vectors(fit.keys().subList(from, to))) {
                if (row.vector() != null) {
                    add(row.key(), row.vector().values());
                }
            }
        }
        if (points.size() < fit.algorithm().fewestRows()) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "This clustering needs at least " + fit.algorithm().fewestRows()
                            + " records with a vector, but the sample has " + points.size() + ".");
        }
    }

    /** A vector that was stored under another metric, or by SQL, may be one that this metric cannot measure. */
    private void add(String key, float[] vector) {
        if (!points.isEmpty() && vector.length != points.getFirst().length) {
            throw ErrorCode.INVALID_VALUE.because("The column holds vectors of " + points.getFirst().length + " and of "
                    + vector.length + " dimensions. Filter for one kind.");
        }
        if (fit.keys().size() > fit.algorithm().mostRows(Math.max(1, vector.length))) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The sample is too large for vectors of " + vector.length + " dimensions.");
        }
        if (fit.metric().unmetNeed(vector) == null) {
            keys.add(key);
            points.add(Vectors.prepared(fit.metric(), vector));
        }
    }

    private FitContract.Fitted cluster() {
        Centroids centroids = new Centroids(points, fit.metric(), random, deadline);
        Grouping grouping = (switch (fit.algorithm()) {
                    case Algorithm.KMeans options -> centroids.whole(options);
                    case Algorithm.MiniBatch options -> centroids.inBatches(options);
                    case Algorithm.Hdbscan options ->
                        measuring(distance -> new MutualReachability(points, distance, deadline).group(options));
                })
                .largestFirst();
        ClusterModel model = grouping.model(fit.metric(), points);
        FitContract.Quality quality = grouping.quality();
        return new FitContract.Fitted(
                model,
                IntStream.range(0, keys.size())
                        .mapToObj(point -> new FitContract.Member(
                                keys.get(point), model.within(grouping.labels()[point], points.get(point))))
                        .toList(),
                Collections.nCopies(model.centres().size(), List.of()),
                new FitContract.Quality(
                        quality.inertia(), silhouette(grouping), quality.iterations(), quality.converged()));
    }

    private Grouping measuring(Function<DistanceFunction, Grouping> work) {
        try (DistanceFunction distance = new DistanceFunction(fit.metric(), points)) {
            return work.apply(distance);
        }
    }

    private @Nullable Double silhouette(Grouping grouping) {
        try (DistanceFunction distance = new DistanceFunction(fit.metric(), points)) {
            return new Silhouette(points, distance, grouping).mean(random, deadline);
        }
    }

    private List<List<String>> tags(FitContract.Fitted fitted, FitContract.Tagging tagging) {
        int clusters = fitted.model().centres().size();
        Map<String, Integer> chosen = rowsToTag(fitted.members(), clusters);
        TagCounts counts = new TagCounts(tagging.language());
        for (List<String> page : chosen.keySet().stream()
                .gather(Gatherers.windowFixed(TEXTS_AT_ONCE))
                .toList()) {
            deadline.check();
            RowFetcher.fetch(
                    bus,
                    tagging.texts(),
                    page,
                    rows -> cores.compute(() -> {
                        rows.stream()
                                .filter(row -> !row.texts().isEmpty())
                                .forEach(row -> counts.add(requireNonNull(chosen.get(row.key())), row.texts()));
                        return counts;
                    }));
        }
        return cores.compute(() -> IntStream.range(0, clusters)
                .mapToObj(cluster -> counts.tags(cluster, tagging.count()))
                .toList());
    }

    /** Some rows of every cluster, and of the noise, with the cluster of each. */
    private Map<String, Integer> rowsToTag(List<FitContract.Member> members, int clusters) {
        int quota = Math.clamp(MOST_ROWS_TAGGED / (clusters + 1), 2, MOST_TAGGED_IN_CLUSTER);
        List<FitContract.Member> shuffled = new ArrayList<>(members);
        Collections.shuffle(shuffled, random);
        Map<Integer, Integer> taken = new HashMap<>();
        Map<String, Integer> chosen = new LinkedHashMap<>();
        for (FitContract.Member member : shuffled) {
            if (taken.merge(member.assignment().cluster(), 1, Integer::sum) <= quota) {
                chosen.put(member.key(), member.assignment().cluster());
            }
        }
        return chosen;
    }

    /** In the order of the keys, on which the outcome for a seed depends. */
    private List<SourceContract.Row> vectors(List<String> wanted) {
        deadline.check();
        Map<String, SourceContract.Row> rows = new HashMap<>();
        RowFetcher.fetch(bus, fit.vectors(), wanted, page -> page.forEach(row -> rows.put(row.key(), row)));
        return wanted.stream().flatMap(key -> Stream.ofNullable(rows.get(key))).toList();
    }
}
