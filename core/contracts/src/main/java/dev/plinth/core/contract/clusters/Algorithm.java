package dev.plinth.core.contract.clusters;

import com.fasterxml.jackson.annotation.JsonTypeInfo;

/** How rows are grouped. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
public sealed interface Algorithm {
    /** @param restarts how many starts are tried, of which the one with the least inertia is kept */
    record KMeans(int k, int iterations, int restarts) implements Algorithm {}

    record MiniBatch(int k, int iterations, int restarts, int batchSize) implements Algorithm {}

    /** @param minSamples how many rows, itself included, tell how crowded a row's surroundings are */
    record Hdbscan(int minClusterSize, int minSamples) implements Algorithm {}

    default String apiName() {
        return switch (this) {
            case KMeans _ -> "kmeans";
            case MiniBatch _ -> "minibatch";
            case Hdbscan _ -> "hdbscan";
        };
    }

    default int fewestRows() {
        return switch (this) {
            case KMeans means -> means.k();
            case MiniBatch means -> means.k();
            case Hdbscan density -> Math.max(density.minClusterSize(), density.minSamples());
        };
    }

    /** The size of a sample that was given none. */
    default int usualRows(int dimensions) {
        int rows = switch (this) {
            case KMeans _ -> 20_000;
            case MiniBatch _ -> 100_000;
            case Hdbscan _ -> 5_000;
        };
        return Math.min(rows, mostRows(dimensions));
    }

    /** The sample is held in memory. HDBSCAN measures every pair, and keeps its sample in its model. */
    default int mostRows(int dimensions) {
        return this instanceof Hdbscan
                ? Math.min(20_000, ClusterModel.MOST_NUMBERS / dimensions)
                : Math.min(200_000, 25_000_000 / dimensions);
    }
}
