package dev.plinth.gateway.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.settings.Limits;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a request to cluster a table. */
record ClusteringBody(BodyKeys body, Limits limits) {
    private static final Set<String> SHARED_KEYS = Set.of(
            "algorithm", "column", "filter", "sample", "seed", "tags", "assignments", "name", "writeTo", "replace");
    private static final int MOST_CLUSTERS = 1_000;
    private static final int MOST_ITERATIONS = 10_000;
    private static final int MOST_RESTARTS = 100;
    private static final int MOST_IN_BATCH = 100_000;
    private static final int MOST_NEIGHBOURS = 10_000;
    private static final int MOST_TAGS = 50;
    private static final int USUAL_TAGS = 5;

    ClustersContract.Run run(ClustersContract.OfTable of) {
        Algorithm algorithm = algorithm();
        ClustersContract.Saving saving = saving();
        return new ClustersContract.Run(
                of,
                body.text("column"),
                algorithm,
                filter(),
                body.integer("sample", 1, Integer.MAX_VALUE),
                integer("seed", 0, 0, Integer.MAX_VALUE),
                tags(),
                requireNonNullElse(body.flag("assignments"), saving == null),
                saving);
    }

    /** Another algorithm's keys are refused, since they would have no effect. */
    private Algorithm algorithm() {
        String name = body.choice("algorithm", List.of("kmeans", "minibatch", "hdbscan"), Function.identity())
                .orElse("kmeans");
        if (name.equals("hdbscan")) {
            allow("minClusterSize", "minSamples");
            int fewest = integer("minClusterSize", 5, 2, MOST_NEIGHBOURS);
            return new Algorithm.Hdbscan(fewest, integer("minSamples", fewest, 1, MOST_NEIGHBOURS));
        }
        if (name.equals("minibatch")) {
            allow("k", "iterations", "restarts", "batchSize");
            return new Algorithm.MiniBatch(
                    k(), iterations(), restarts(), integer("batchSize", 1_024, 1, MOST_IN_BATCH));
        }
        allow("k", "iterations", "restarts");
        return new Algorithm.KMeans(k(), iterations(), restarts());
    }

    private int k() {
        return Optional.ofNullable(body.integer("k", 1, MOST_CLUSTERS))
                .orElseThrow(() -> body.expected("k", "the number of clusters"));
    }

    private int iterations() {
        return integer("iterations", 100, 1, MOST_ITERATIONS);
    }

    private int restarts() {
        return integer("restarts", 1, 1, MOST_RESTARTS);
    }

    private @Nullable String filter() {
        JsonNode given = body.json().path("filter");
        if (Filters.parse(given, limits).equals(Filter.EVERYTHING)) {
            return null;
        }
        return given.isTextual() ? given.textValue() : given.toString();
    }

    private ClustersContract.Tags tags() {
        JsonNode given = body.json().path("tags");
        if (!body.has("tags") || given.isBoolean()) {
            return new ClustersContract.Tags(given.equals(BooleanNode.FALSE) ? List.of() : null, null, USUAL_TAGS);
        }
        BodyKeys tags = new BodyKeys(
                        given instanceof ObjectNode object
                                ? object
                                : Json.object().set("from", given))
                .requireKeys(Set.of("from", "language", "count"));
        return new ClustersContract.Tags(
                tags.has("from") ? columns(tags) : null,
                tags.choice("language", List.of(KeywordSearch.Language.values()), KeywordSearch.Language::apiName)
                        .orElse(null),
                requireNonNullElse(tags.integer("count", 1, MOST_TAGS), USUAL_TAGS));
    }

    private List<String> columns(BodyKeys tags) {
        JsonNode from = tags.json().path("from");
        if (!from.isArray() || !from.valueStream().allMatch(JsonNode::isTextual)) {
            throw body.expected("tags", "an array of text columns, or an object with one as \"from\"");
        }
        return from.valueStream().map(JsonNode::textValue).toList();
    }

    private ClustersContract.@Nullable Saving saving() {
        if (body.has("name")) {
            return new ClustersContract.Saving(
                    new Form(body.json()).name("name"),
                    body.text("writeTo"),
                    Boolean.TRUE.equals(body.flag("replace")));
        }
        if (body.has("writeTo") || body.has("replace")) {
            throw ErrorCode.INVALID_REQUEST.because("writeTo and replace are for a saved clustering. Give it a name.");
        }
        return null;
    }

    private int integer(String key, int fallback, int lowest, int highest) {
        return requireNonNullElse(body.integer(key, lowest, highest), fallback);
    }

    private void allow(String... keys) {
        body.requireKeys(Stream.concat(SHARED_KEYS.stream(), Stream.of(keys)).collect(Collectors.toSet()));
    }
}
