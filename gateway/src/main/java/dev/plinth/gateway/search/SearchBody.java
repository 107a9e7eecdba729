package dev.plinth.gateway.search;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.settings.Limits;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the keys of a search, as REST's body and GraphQL's arguments both spell them. Null stands for absent. */
public record SearchBody(ObjectNode json, Limits limits) {
    static final Set<String> EFFORT_KEYS = Set.of("exact", "targetRecall", "ef", "probes");
    static final Set<String> KEYS = Stream.concat(
                    EFFORT_KEYS.stream(),
                    Stream.of(
                            "vector",
                            "embedding",
                            "vectors",
                            "text",
                            "like",
                            "query",
                            "column",
                            "limit",
                            "threshold",
                            "filter",
                            "fields",
                            "expand",
                            "mmr",
                            "maxSim",
                            "rrfK",
                            "highlight"))
            .collect(Collectors.toUnmodifiableSet());

    private static final int DEFAULT_LIMIT = 10;
    private static final int DEFAULT_RRF_K = 60;
    private static final int DEFAULT_RESCORED = 50;
    private static final int MOST_VECTORS = 1_000;
    private static final int LARGEST_EF = 10_000;
    private static final int MOST_FETCHED = 1_000;

    public Search search(Selection selection) {
        List<String> ways = Stream.of("vector", "embedding", "vectors", "text", "like")
                .filter(json::hasNonNull)
                .toList();
        String query = Optional.ofNullable(text("query"))
                .filter(words -> ways.isEmpty() || !words.isBlank())
                .orElse(null);
        if (ways.size() > 1 || (ways.isEmpty() && query == null)) {
            throw invalid("Give one of vector, vectors, text and like, or keywords as query, or both"
                    + (ways.isEmpty() ? "" : "; this has " + String.join(" and ", ways)));
        }
        if (ways.isEmpty() && (has("threshold") || has("mmr"))) {
            throw invalid("threshold and mmr go by distance, so they need a vector, text or like");
        }
        int limit = limit(Integer.MAX_VALUE);
        Double threshold = number("threshold", -Double.MAX_VALUE, Double.MAX_VALUE);
        return new Search(
                has("vectors") ? vectors() : vector().stream().toList(),
                has("vectors"),
                text("text"),
                id("like"),
                query,
                text("column"),
                limit,
                threshold == null ? null : threshold.floatValue(),
                Filters.parse(json.path("filter"), limits),
                selection,
                effort(),
                mmr(limit),
                maxSim(limit),
                requireNonNullElse(integer("rrfK", 0, 1_000_000), DEFAULT_RRF_K),
                Boolean.TRUE.equals(flag("highlight")));
    }

    int limit(int highest) {
        return requireNonNullElse(integer("limit", 1, highest), DEFAULT_LIMIT);
    }

    /** A key that is not known is refused, since a misspelt filter would otherwise widen the search unseen. */
    SearchBody requireKeys(Set<String> known) {
        json.fieldNames().forEachRemaining(key -> {
            if (!known.contains(key)) {
                throw invalid(Json.excerpt(TextNode.valueOf(key)) + " is not one of "
                        + String.join(", ", new TreeSet<>(known)));
            }
        });
        return this;
    }

    IndexContract.Effort effort() {

        return new IndexContract.Effort(
                flag("exact"),
                number("targetRecall", 0.01, 1),
                integer("ef", 1, LARGEST_EF),
                integer("probes", 1, Integer.MAX_VALUE));
    }

    Optional<JsonNode> vector() {
        return Stream.of("vector", "embedding").filter(this::has).findFirst().map(json::get);
    }

    List<JsonNode> vectors() {
        return has("vectors") ? items("vectors", MOST_VECTORS) : List.of();
    }

    List<JsonNode> items(String key, int most) {
        JsonNode given = json.path(key);
        if (!given.isArray() || given.isEmpty() || given.size() > most) {
            throw expected(key, "an array of 1 to " + most + " items");
        }
        return given.valueStream().toList();
    }

    /** A comma-separated string, or an array of strings. */
    @Nullable
    String names(String key) {
        JsonNode given = json.path(key);
        return given.isArray() && given.valueStream().allMatch(JsonNode::isTextual)
                ? given.valueStream().map(JsonNode::textValue).collect(joining(","))
                : text(key);
    }

    @Nullable
    String id(String key) {
        return json.path(key).isNumber() ? json.path(key).asText() : text(key);
    }

    @Nullable
    String text(String key) {
        if (has(key) && !json.path(key).isTextual()) {
            throw expected(key, "a string");
        }
        return json.path(key).textValue();
    }

    @Nullable
    Integer integer(String key, int lowest, int highest) {
        JsonNode given = json.path(key);
        if (has(key)
                && (!given.isIntegralNumber()
                        || !given.canConvertToInt()
                        || given.intValue() < lowest
                        || given.intValue() > highest)) {
            throw expected(
                    key, "a whole number from " + lowest + (highest == Integer.MAX_VALUE ? "" : " to " + highest));
        }
        return has(key) ? given.intValue() : null;
    }

    boolean has(String key) {
        return json.hasNonNull(key);
    }

    PlinthException expected(String key, String what) {
        JsonNode given = json.path(key);
        return invalid("\"" + key + "\" must be " + what + ", but is "
                        + (given.isMissingNode() ? "missing" : Json.excerpt(given)))
                .with("field", key);
    }

    private Search.@Nullable Mmr mmr(int limit) {
        if (!has("mmr") || json.get("mmr").equals(BooleanNode.FALSE)) {
            return null;
        }
        if (!(json.get("mmr").isObject() || json.get("mmr").isBoolean()) || limit > MOST_FETCHED) {
            throw expected("mmr", "an object of fetchK and lambda, with a limit of at most " + MOST_FETCHED);
        }
        SearchBody given = new SearchBody(json.get("mmr") instanceof ObjectNode object ? object : Json.object(), limits)
                .requireKeys(Set.of("fetchK", "lambda"));
        return new Search.Mmr(
                Math.max(
                        limit,
                        requireNonNullElse(
                                given.integer("fetchK", 1, MOST_FETCHED), Math.min(4 * limit, MOST_FETCHED))),
                requireNonNullElse(given.number("lambda", 0, 1), 0.5));
    }

    private Search.@Nullable MaxSim maxSim(int limit) {
        if (!has("maxSim")) {
            return null;
        }
        if (!(json.get("maxSim") instanceof ObjectNode object) || limit > MOST_FETCHED) {
            throw expected("maxSim", "an object of vectors and column, with a limit of at most " + MOST_FETCHED);
        }
        if (has("vectors") || mmr(limit) != null) {
            throw invalid("maxSim rescores one search, so it goes with neither vectors nor mmr");
        }
        SearchBody given = new SearchBody(object, limits).requireKeys(Set.of("vectors", "column", "fetchK", "metric"));
        return new Search.MaxSim(
                given.items("vectors", MOST_VECTORS),
                Optional.ofNullable(given.text("column"))
                        .orElseThrow(() -> given.expected("column", "the column of each record's vectors")),
                Math.max(limit, requireNonNullElse(given.integer("fetchK", 1, MOST_FETCHED), DEFAULT_RESCORED)),
                given.choice("metric", List.of(Metric.COSINE, Metric.IP), Metric::apiName)
                        .orElse(Metric.COSINE));
    }

    <T> Optional<T> choice(String key, List<T> choices, Function<T, String> spelling) {
        return Optional.ofNullable(text(key))
                .map(given -> choices.stream()
                        .filter(choice -> spelling.apply(choice).equals(given))
                        .findFirst()
                        .orElseThrow(() -> expected(
                                key, "one of " + choices.stream().map(spelling).collect(joining(", ")))));
    }

    @Nullable
    Double number(String key, double lowest, double highest) {
        JsonNode given = json.path(key);
        if (has(key) && (!given.isNumber() || given.doubleValue() < lowest || given.doubleValue() > highest)) {
            throw expected(
                    key, highest == Double.MAX_VALUE ? "a number" : "a number from " + lowest + " to " + highest);
        }
        return has(key) ? given.doubleValue() : null;
    }

    @Nullable
    Boolean flag(String key) {
        if (has(key) && !json.path(key).isBoolean()) {
            throw expected(key, "true or false");
        }
        return has(key) ? json.path(key).booleanValue() : null;
    }

    private static PlinthException invalid(String message) {
        return ErrorCode.INVALID_REQUEST.because(message + ".");
    }
}
