package dev.plinth.core.contract.clusters;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Metric;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The arithmetic of a clustering, which the vector service does for the query engine. It keeps nothing. */
public final class FitContract {
    public static final Duration LONGEST = Duration.ofMinutes(14);

    public static final Endpoint<Fit, Fitted> FIT =
            Endpoint.read("vector.clusters.fit", Fit.class, Fitted.class).waiting(LONGEST);

    private FitContract() {}

    /** @param keys of the rows to learn from; those that have lost their vector meanwhile are passed over */
    public record Fit(
            SourceContract.Columns vectors,
            List<String> keys,
            Metric metric,
            Algorithm algorithm,
            int seed,
            @Nullable Tagging tagging) {}

    /** @param count the most tags for each cluster */
    public record Tagging(SourceContract.Columns texts, KeywordSearch.Language language, int count) {}

    /**
     * Clusters are numbered from the largest.
     *
     * @param tags for each cluster, the best first
     */
    public record Fitted(ClusterModel model, List<Member> members, List<List<String>> tags, Quality quality) {}

    public record Member(String key, Assignment assignment) {}

    /** Each is null where the algorithm or the number of clusters gives it no meaning. */
    public record Quality(
            @Nullable Double inertia,
            @Nullable Double silhouette,
            @Nullable Integer iterations,
            @Nullable Boolean converged) {}
}
