package dev.plinth.core.contract.search;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.Metric;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to look for. With both a vector of some kind and keywords, the two rankings are fused.
 *
 * @param vectors as they were given, since only the column can say whether they fit
 * @param batch whether there is an answer for each vector
 * @param text to embed, in place of a vector
 * @param like the id of a record whose vector to use
 * @param query keywords
 * @param threshold the greatest distance
 * @param rrfK the higher, the less a first place counts when rankings are fused
 */
public record Search(
        List<JsonNode> vectors,
        boolean batch,
        @Nullable String text,
        @Nullable String like,
        @Nullable String query,
        @Nullable String column,
        int limit,
        @Nullable Float threshold,
        Filter filter,
        Selection selection,
        IndexContract.Effort effort,
        @Nullable Mmr mmr,
        @Nullable MaxSim maxSim,
        int rrfK,
        boolean highlight) {

    /**
     * Maximal marginal relevance: picks results that differ from each other.
     *
     * @param fetchK the nearest rows to pick from
     * @param lambda 1 for nearness alone, 0 for variety alone
     */
    public record Mmr(int fetchK, double lambda) {}

    /**
     * Ranks the best {@code fetchK} rows again, by the many vectors that each has in a column.
     *
     * @param metric the cosine or the inner product
     */
    public record MaxSim(List<JsonNode> vectors, String column, int fetchK, Metric metric) {}

    public boolean hasVector() {
        return !vectors.isEmpty() || text != null || like != null;
    }

    public Search withoutKeywords() {
        return new Search(
                vectors, batch, text, like, null, column, limit, threshold, filter, selection, effort, mmr, maxSim,
                rrfK, highlight);
    }

    public Search withoutVector() {
        return new Search(
                List.of(), false, null, null, query, null, limit, null, filter, selection, effort, null, maxSim, rrfK,
                highlight);
    }
}
