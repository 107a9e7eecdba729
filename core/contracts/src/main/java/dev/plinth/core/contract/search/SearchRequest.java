package dev.plinth.core.contract.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.FilterJson;
import dev.plinth.core.body.BodyValues.GivenId;
import dev.plinth.core.body.BodyValues.NameList;
import dev.plinth.core.body.BodyValues.VectorJson;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SelectionTree;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.settings.Limits;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A search of one table, as REST's body, GraphQL's arguments and scripts all spell it. */
@Examples("{\"query\": \"a few words\", \"limit\": 5}")
public record SearchRequest(
        @JsonUnwrapped SearchTerms terms,

        @Doc("The id of a record whose vector to use.") @Nullable
        GivenId like,

        @Doc("For several searches at once.") @AnyOf(VectorJson.class) @MaxItems(SearchRequest.MOST_VECTORS) @Nullable
        List<JsonNode> vectors) {

    public static final int MOST_VECTORS = 1_000;
    private static final int MOST_FETCHED = 1_000;

    @Doc("Give a vector or text, keywords, or both; with both, the two rankings are fused.")
    public record SearchTerms(
            @AnyOf(VectorJson.class) @Nullable JsonNode vector,
            @Hidden @Nullable JsonNode embedding,

            @Doc("For the column's model to embed.") @Nullable
            String text,

            @Doc("Keywords, and phrases in double quotes.") @Nullable
            String query,

            @Doc("Needed when there are several vector columns.") @Nullable
            String column,

            @Range(min = 1) @Default("10") int limit,

            @Doc("The greatest distance, inclusive.") @Nullable
            Double threshold,

            @AnyOf(FilterJson.class) @Nullable JsonNode filter,
            @Nullable NameList fields,
            @Nullable NameList expand,

            @Doc("True scans every vector, and false uses the index.") @Nullable
            Boolean exact,

            @JsonUnwrapped SearchEffort effort,

            @Doc("Picks results that differ from each other.") @AnyOf({MmrOptions.class, boolean.class}) @Nullable
            JsonNode mmr,

            @Doc("Ranks the best records again, by the many vectors that each has in a column.")
            @AnyOf(MaxSimOptions.class)
            @Nullable
            JsonNode maxSim,

            @Range(min = 0, max = 1_000_000) @Default("60") int rrfK,
            @Default("false") boolean highlight) {}

    public record SearchEffort(
            @Range(min = 0.01, max = 1) @Nullable Double targetRecall,
            @Range(min = 1, max = 10_000) @Nullable Integer ef,
            @Range(min = 1) @Nullable Integer probes) {

        public IndexContract.Effort with(@Nullable Boolean exact) {
            return new IndexContract.Effort(exact, targetRecall, ef, probes);
        }
    }

    public record MmrOptions(
            @Doc("Four times the limit by default.") @Range(min = 1, max = MOST_FETCHED) @Nullable
            Integer fetchK,

            @Range(min = 0, max = 1) @Default("0.5") double lambda) {}

    public record MaxSimOptions(
            @AnyOf(VectorJson.class) @MaxItems(MOST_VECTORS) List<JsonNode> vectors,
            @Expected("the column of each record's vectors") String column,

            @Range(min = 1, max = MOST_FETCHED) @Default("50")
            int fetchK,

            @Choices({"cosine", "ip"}) @Default("cosine") Metric metric) {}

    public static SearchRequest of(ObjectNode arguments) {
        return SearchErrors.bind(arguments, SearchRequest.class);
    }

    /** With the {@code fields} and {@code expand} that it gives, or else with these. */
    public Search search(@Nullable String fields, @Nullable String expand, Limits limits) {
        return search(
                SelectionTree.of(
                        terms.fields() == null ? fields : terms.fields().joined(),
                        terms.expand() == null ? expand : terms.expand().joined(),
                        Rendering.Layout.EXPANDED,
                        limits),
                limits);
    }

    public Search search(Selection selection, Limits limits) {
        List<String> ways = ways();
        String query = Optional.ofNullable(terms.query())
                .filter(words -> ways.isEmpty() || !words.isBlank())
                .orElse(null);
        if (ways.size() > 1 || (ways.isEmpty() && query == null)) {
            throw SearchErrors.refusal("Give one of vector, vectors, text and like, or keywords as query, or both"
                    + (ways.isEmpty() ? "" : "; this has " + String.join(" and ", ways)));
        }
        if (ways.isEmpty() && (terms.threshold() != null || terms.mmr() != null)) {
            throw SearchErrors.refusal("threshold and mmr go by distance, so they need a vector, text or like");
        }
        return new Search(
                vectors != null
                        ? vectors
                        : Stream.of(terms.vector(), terms.embedding())
                                .filter(Objects::nonNull)
                                .toList(),
                vectors != null,
                terms.text(),
                like == null ? null : like.text(),
                query,
                terms.column(),
                terms.limit(),
                terms.threshold() == null ? null : terms.threshold().floatValue(),
                FilterJson.parse(terms.filter(), limits),
                selection,
                terms.effort().with(terms.exact()),
                mmr(),
                maxSim(),
                terms.rrfK(),
                terms.highlight());
    }

    /** The keys that say what to search near. */
    private List<String> ways() {
        Map<String, @Nullable Object> given = new LinkedHashMap<>();
        given.put("vector", terms.vector());
        given.put("embedding", terms.embedding());
        given.put("vectors", vectors);
        given.put("text", terms.text());
        given.put("like", like);
        return given.keySet().stream().filter(key -> given.get(key) != null).toList();
    }

    private Search.@Nullable Mmr mmr() {
        JsonNode given = terms.mmr();
        int limit = terms.limit();
        if (given == null || given.equals(BooleanNode.FALSE)) {
            return null;
        }
        if (!(given.isObject() || given.isBoolean()) || limit > MOST_FETCHED) {
            throw SearchErrors.expected(
                    "mmr", "an object of fetchK and lambda, with a limit of at most " + MOST_FETCHED, given);
        }
        MmrOptions options =
                SearchErrors.bind(given instanceof ObjectNode object ? object : Json.object(), MmrOptions.class);
        return new Search.Mmr(
                Math.max(limit, requireNonNullElse(options.fetchK(), Math.min(4 * limit, MOST_FETCHED))),
                options.lambda());
    }

    private Search.@Nullable MaxSim maxSim() {
        JsonNode given = terms.maxSim();
        if (given == null) {
            return null;
        }
        if (!(given instanceof ObjectNode object) || terms.limit() > MOST_FETCHED) {
            throw SearchErrors.expected(
                    "maxSim", "an object of vectors and column, with a limit of at most " + MOST_FETCHED, given);
        }
        if (vectors != null || mmr() != null) {
            throw SearchErrors.refusal("maxSim rescores one search, so it goes with neither vectors nor mmr");
        }
        MaxSimOptions options = SearchErrors.bind(object, MaxSimOptions.class);
        return new Search.MaxSim(
                options.vectors(), options.column(), Math.max(terms.limit(), options.fetchK()), options.metric());
    }
}
