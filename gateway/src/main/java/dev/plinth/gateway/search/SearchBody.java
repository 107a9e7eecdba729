package dev.plinth.gateway.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.settings.Limits;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a search, as REST's body and GraphQL's arguments both spell it. */
public final class SearchBody {
    static final Set<String> KEYS = Set.of(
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
            "exact",
            "targetRecall",
            "ef",
            "probes",
            "mmr",
            "maxSim",
            "rrfK",
            "highlight");

    private static final int DEFAULT_LIMIT = 10;
    private static final int DEFAULT_RRF_K = 60;
    private static final int DEFAULT_RESCORED = 50;
    private static final int MOST_VECTORS = 1_000;
    private static final int LARGEST_EF = 10_000;
    private static final int MOST_FETCHED = 1_000;

    private final BodyKeys keys;

    public SearchBody(ObjectNode json) {
        this.keys = new BodyKeys(json);
    }

    public Search search(Selection selection, Limits limits) {
        List<String> ways = Stream.of("vector", "embedding", "vectors", "text", "like")
                .filter(keys::has)
                .toList();
        String query = Optional.ofNullable(keys.text("query"))
                .filter(words -> ways.isEmpty() || !words.isBlank())
                .orElse(null);
        if (ways.size() > 1 || (ways.isEmpty() && query == null)) {
            throw BodyKeys.invalid("Give one of vector, vectors, text and like, or keywords as query, or both"
                    + (ways.isEmpty() ? "" : "; this has " + String.join(" and ", ways)));
        }
        if (ways.isEmpty() && (keys.has("threshold") || keys.has("mmr"))) {
            throw BodyKeys.invalid("threshold and mmr go by distance, so they need a vector, text or like");
        }
        int limit = limit(Integer.MAX_VALUE);
        Double threshold = keys.number("threshold", -Double.MAX_VALUE, Double.MAX_VALUE);
        return new Search(
                vectors(),
                keys.has("vectors"),
                keys.text("text"),
                keys.id("like"),
                query,
                keys.text("column"),
                limit,
                threshold == null ? null : threshold.floatValue(),
                Filters.parse(keys.json().path("filter"), limits),
                selection,
                effort(),
                mmr(limit),
                maxSim(limit),
                requireNonNullElse(keys.integer("rrfK", 0, 1_000_000), DEFAULT_RRF_K),
                Boolean.TRUE.equals(keys.flag("highlight")));
    }

    int limit(int highest) {
        return requireNonNullElse(keys.integer("limit", 1, highest), DEFAULT_LIMIT);
    }

    IndexContract.Effort effort() {
        return new IndexContract.Effort(
                keys.flag("exact"),
                keys.number("targetRecall", 0.01, 1),
                keys.integer("ef", 1, LARGEST_EF),
                keys.integer("probes", 1, Integer.MAX_VALUE));
    }

    Optional<JsonNode> vector() {
        return Stream.of("vector", "embedding").filter(keys::has).findFirst().map(keys.json()::get);
    }

    /** The several, or the one, or none. */
    List<JsonNode> vectors() {
        return keys.has("vectors")
                ? keys.items("vectors", MOST_VECTORS)
                : vector().stream().toList();
    }

    private Search.@Nullable Mmr mmr(int limit) {
        JsonNode mmr = keys.json().path("mmr");
        if (!keys.has("mmr") || mmr.equals(BooleanNode.FALSE)) {
            return null;
        }
        if (!(mmr.isObject() || mmr.isBoolean()) || limit > MOST_FETCHED) {
            throw keys.expected("mmr", "an object of fetchK and lambda, with a limit of at most " + MOST_FETCHED);
        }
        BodyKeys given = new BodyKeys(mmr instanceof ObjectNode object ? object : Json.object())
                .requireKeys(Set.of("fetchK", "lambda"));
        return new Search.Mmr(
                Math.max(
                        limit,
                        requireNonNullElse(
                                given.integer("fetchK", 1, MOST_FETCHED), Math.min(4 * limit, MOST_FETCHED))),
                requireNonNullElse(given.number("lambda", 0, 1), 0.5));
    }

    private Search.@Nullable MaxSim maxSim(int limit) {
        if (!keys.has("maxSim")) {
            return null;
        }
        if (!(keys.json().get("maxSim") instanceof ObjectNode object) || limit > MOST_FETCHED) {
            throw keys.expected("maxSim", "an object of vectors and column, with a limit of at most " + MOST_FETCHED);
        }
        if (keys.has("vectors") || mmr(limit) != null) {
            throw BodyKeys.invalid("maxSim rescores one search, so it goes with neither vectors nor mmr");
        }
        BodyKeys given = new BodyKeys(object).requireKeys(Set.of("vectors", "column", "fetchK", "metric"));
        return new Search.MaxSim(
                given.items("vectors", MOST_VECTORS),
                Optional.ofNullable(given.text("column"))
                        .orElseThrow(() -> given.expected("column", "the column of each record's vectors")),
                Math.max(limit, requireNonNullElse(given.integer("fetchK", 1, MOST_FETCHED), DEFAULT_RESCORED)),
                given.choice("metric", List.of(Metric.COSINE, Metric.IP), Metric::apiName)
                        .orElse(Metric.COSINE));
    }
}
