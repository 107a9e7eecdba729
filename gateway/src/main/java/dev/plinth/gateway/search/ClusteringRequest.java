package dev.plinth.gateway.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.FilterJson;
import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.contract.search.SearchErrors;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.RequestBody;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request to cluster a table. Each algorithm has a record, so that the keys of another are refused. */
@Examples("{\"k\": 8}")
sealed interface ClusteringRequest {
    RequestBody<ClusteringRequest> BODY =
            RequestBody.oneOf(ClusteringRequest.class, SearchErrors.INSTANCE, form -> switch (form.choice(
                            "algorithm", List.of("kmeans", "minibatch", "hdbscan"))
                    .orElse("kmeans")) {
                case "minibatch" -> MiniBatchRequest.class;
                case "hdbscan" -> HdbscanRequest.class;
                default -> KMeansRequest.class;
            });

    ClusteringOptions options();

    Algorithm toAlgorithm();

    record KMeansRequest(
            @Choices("kmeans") @Default("kmeans") String algorithm,
            @JsonUnwrapped MeansOptions means,
            @JsonUnwrapped ClusteringOptions options)
            implements ClusteringRequest {
        @Override
        public Algorithm toAlgorithm() {
            return new Algorithm.KMeans(means.k(), means.iterations(), means.restarts());
        }
    }

    record MiniBatchRequest(
            @Choices("minibatch") String algorithm,
            @JsonUnwrapped MeansOptions means,

            @Doc("For minibatch; 1024 by default.") @Range(min = 1, max = 100_000) @Default("1024")
            int batchSize,

            @JsonUnwrapped ClusteringOptions options)
            implements ClusteringRequest {
        @Override
        public Algorithm toAlgorithm() {
            return new Algorithm.MiniBatch(means.k(), means.iterations(), means.restarts(), batchSize);
        }
    }

    record HdbscanRequest(
            @Choices("hdbscan") String algorithm,

            @Doc("For hdbscan; 5 by default.") @Range(min = 2, max = 10_000) @Default("5")
            int minClusterSize,

            @Doc("For hdbscan; minClusterSize by default.") @Range(min = 1, max = 10_000) @Nullable
            Integer minSamples,

            @JsonUnwrapped ClusteringOptions options)
            implements ClusteringRequest {
        @Override
        public Algorithm toAlgorithm() {
            return new Algorithm.Hdbscan(minClusterSize, requireNonNullElse(minSamples, minClusterSize));
        }
    }

    record MeansOptions(
            @Doc("Required for kmeans and minibatch.") @Range(min = 1, max = 1_000) @Expected("the number of clusters")
            int k,

            @Doc("100 by default.") @Range(min = 1, max = 10_000) @Default("100")
            int iterations,

            @Range(min = 1, max = 100) @Default("1") int restarts) {}

    record TagOptions(
            @AnyOf(String[].class) @Nullable JsonNode from,
            KeywordSearch.@Nullable Language language,
            @Range(min = 1, max = 50) @Default("5") int count) {}

    /** The keys that every algorithm takes. */
    record ClusteringOptions(
            @Doc("Needed when there are several vector columns.") @Nullable
            String column,

            @AnyOf(FilterJson.class) @Nullable JsonNode filter,

            @Doc("The most records to learn from.") @Range(min = 1) @Nullable
            Integer sample,

            @Range(min = 0) @Default("0") int seed,

            @Doc("The text columns to take tags from, or false for none.")
            @AnyOf({String[].class, TagOptions.class, boolean.class})
            @Nullable
            JsonNode tags,

            @Doc("True by default when there is no name.") @Nullable
            Boolean assignments,

            @Doc("Saves the clustering, which then assigns every record.") @AnyOf(String.class) @Nullable
            JsonNode name,

            @Doc("An int column that is to hold each record's cluster.") @Nullable
            String writeTo,

            @Nullable Boolean replace) {

        ClustersContract.Run toRun(ClustersContract.OfTable table, Algorithm algorithm, Limits limits) {
            ClustersContract.Saving saving = saving();
            return new ClustersContract.Run(
                    table,
                    column,
                    algorithm,
                    filterText(limits),
                    sample,
                    seed,
                    toTags(),
                    requireNonNullElse(assignments, saving == null),
                    saving);
        }

        private @Nullable String filterText(Limits limits) {
            if (filter == null || FilterJson.parse(filter, limits).equals(Filter.EVERYTHING)) {
                return null;
            }
            return filter.isTextual() ? filter.textValue() : filter.toString();
        }

        private ClustersContract.Tags toTags() {
            TagOptions options = SearchErrors.bind(
                    switch (tags) {
                        case null -> Json.object();
                        case ObjectNode object -> object;
                        case BooleanNode wanted ->
                            wanted.booleanValue()
                                    ? Json.object()
                                    : Json.object().set("from", Json.array());
                        default -> Json.object().set("from", tags);
                    },
                    TagOptions.class);
            JsonNode from = options.from();
            if (from != null && !(from.isArray() && from.valueStream().allMatch(JsonNode::isTextual))) {
                throw SearchErrors.expected(
                        "tags", "an array of text columns, or an object with one as \"from\"", tags);
            }
            return new ClustersContract.Tags(
                    from == null
                            ? null
                            : from.valueStream().map(JsonNode::textValue).toList(),
                    options.language(),
                    options.count());
        }

        /** The name is checked, and refused, as the name of a cron job or a workflow is. */
        private ClustersContract.@Nullable Saving saving() {
            if (name != null) {
                return new ClustersContract.Saving(
                        new Form(Json.object().set("name", name)).name("name"), writeTo, Boolean.TRUE.equals(replace));
            }
            if (writeTo != null || replace != null) {
                throw SearchErrors.refusal("writeTo and replace are for a saved clustering. Give it a name");
            }
            return null;
        }
    }
}
