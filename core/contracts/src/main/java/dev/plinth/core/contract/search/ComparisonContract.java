package dev.plinth.core.contract.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.Metric;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Exact comparisons of every vector of one set with every vector of another, as their caller may see them. */
public final class ComparisonContract {
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    public static final Endpoint<Distances, SearchContract.Answer> DISTANCES = Endpoint.read(
                    "query.compare.distances", Distances.class, SearchContract.Answer.class)
            .waiting(PATIENCE)
            .asCancellable();

    public static final Endpoint<Pairing, SearchContract.Answer> JOIN = Endpoint.read(
                    "query.compare.join", Pairing.class, SearchContract.Answer.class)
            .waiting(PATIENCE)
            .asCancellable();

    private ComparisonContract() {}

    /**
     * One set: the {@code vectors} if there are any, else the records with these {@code ids}, else those that pass the
     * filter.
     *
     * @param selection what a join shows of each record
     */
    public record Side(
            String table,
            @Nullable String column,
            List<JsonNode> vectors,
            List<String> ids,
            Filter filter,
            Selection selection) {}

    /**
     * @param to null to compare the first set with itself
     * @param metric null for that of the columns
     */
    public record Distances(
            Scope scope,
            Side from,
            @Nullable Side to,
            @Nullable Metric metric) {}

    /** @param threshold the greatest distance within a pair */
    public record Pairing(
            Scope scope, Side left, Side right, @Nullable Metric metric, float threshold, Rendering rendering) {}
}
