package dev.plinth.schema.document;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.IvfOptions;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.Sharding;
import dev.plinth.core.schema.VectorOptions;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A table's {@code search}, and the options of a vector column. */
public final class SearchDocument {

    private static final int MOST_FIELDS = 32;

    private SearchDocument() {}

    public static @Nullable KeywordSearch readKeywords(DocumentNode input) {
        if (input.isAbsent() || input.json().equals(Json.object())) {
            return null;
        }
        input.warnOfKeysBeyond(Set.of("fields", "language", "shards", "replicas"));
        Sharding sharding = sharding(input);
        return new KeywordSearch(
                columnNames(input.get("fields")),
                choice(input.get("language"), List.of(KeywordSearch.Language.values()), KeywordSearch.Language.ENGLISH),
                sharding.shards(),
                sharding.replicas());
    }

    /** Leaves out the sharding that is as usual. */
    static @Nullable JsonNode writeKeywords(@Nullable KeywordSearch search) {
        if (search == null) {
            return null;
        }
        ObjectNode json = (ObjectNode) Json.tree(search);
        JsonNode usual = Json.tree(Sharding.DEFAULT);
        json.properties().removeIf(entry -> entry.getValue().equals(usual.get(entry.getKey())));
        return json;
    }

    static ColumnOptions readVector(DocumentNode input) {
        VectorOptions usual = VectorOptions.DEFAULT;
        Metric metric = choice(input.get("metric"), List.of(Metric.values()), usual.metric());
        VectorOptions.Embed embed = embed(input.get("embed"), metric);
        Sharding sharding = sharding(input);
        VectorOptions.IndexKind index = indexKind(input.get("index"), metric);
        VectorOptions options = new VectorOptions(
                metric,
                quantization(input.get("quantization"), metric, index),
                index,
                requireNonNullElse(input.get("m").integerOrNull(4, 128), usual.m()),
                requireNonNullElse(input.get("efConstruction").integerOrNull(8, 2_048), usual.efConstruction()),
                ivf(input),
                sharding.shards(),
                sharding.replicas(),
                targetRecall(input.get("targetRecall")),
                embed);
        return ColumnOptions.ofVector(
                dimensions(input.get("dimensions"), metric, embed), options.equals(usual) ? null : options);
    }

    /** Leaves out what is as usual. */
    static ObjectNode writeVector(VectorOptions options) {
        ObjectNode json = flat(options);
        ObjectNode usual = flat(VectorOptions.DEFAULT).without("metric");
        json.properties().removeIf(entry -> entry.getValue().equals(usual.get(entry.getKey())));
        return json;
    }

    private static ObjectNode flat(VectorOptions options) {
        ObjectNode json = (ObjectNode) Json.read(Json.tree(options).toString());
        return json.remove("ivf") instanceof ObjectNode ivf ? json.setAll(ivf) : json;
    }

    private static Sharding sharding(DocumentNode input) {
        return new Sharding(
                requireNonNullElse(input.get("shards").integerOrNull(1, 64), Sharding.DEFAULT.shards()),
                requireNonNullElse(input.get("replicas").integerOrNull(1, 16), Sharding.DEFAULT.replicas()));
    }

    private static @Nullable Integer dimensions(
            DocumentNode input, Metric metric, VectorOptions.@Nullable Embed embed) {
        Integer given = input.integerOrNull(1, Integer.MAX_VALUE);
        if (metric == Metric.HAVERSINE) {
            return fixed(input, 2, "a latitude and a longitude");
        }
        if (embed != null && embed.model().equals(VectorOptions.Embed.LOCAL)) {
            return fixed(input, VectorOptions.Embed.LOCAL_DIMENSIONS, "which the local model gives");
        }
        if (embed != null && given == null) {
            throw input.expected("the number of dimensions that the model " + embed.model() + " gives");
        }
        return given;
    }

    private static int fixed(DocumentNode input, int dimensions, String reason) {
        if (!input.isAbsent() && input.json().intValue() != dimensions) {
            throw input.expected(dimensions + ", " + reason);
        }
        return dimensions;
    }

    private static VectorOptions.IndexKind indexKind(DocumentNode input, Metric metric) {
        VectorOptions.IndexKind kind =
                choice(input, List.of(VectorOptions.IndexKind.values()), VectorOptions.DEFAULT.index());
        if (kind == VectorOptions.IndexKind.IVF && !IvfOptions.METRICS.contains(metric)) {
            throw input.mistake("an ivf index cannot measure by " + metric.apiName() + "; choose auto, exact or hnsw");
        }
        return kind;
    }

    private static @Nullable Quantization quantization(
            DocumentNode input, Metric metric, VectorOptions.IndexKind index) {
        List<Quantization> choices =
                index == VectorOptions.IndexKind.IVF ? IvfOptions.QUANTIZATIONS : metric.quantizations();
        return input.isAbsent() ? null : choice(input, choices, choices.getFirst());
    }

    private static IvfOptions ivf(DocumentNode input) {
        BigDecimal epsilon = input.get("epsilon").numberOrNull();
        if (epsilon != null && (epsilon.signum() < 0 || epsilon.doubleValue() > 10)) {
            throw input.get("epsilon").expected("from 0 to 10");
        }
        return new IvfOptions(
                input.get("lists").integerOrNull(1, 262_144),
                input.get("levels").integerOrNull(1, 2),
                input.get("pca").integerOrNull(2, 4_096),
                epsilon == null ? null : epsilon.doubleValue());
    }

    private static double targetRecall(DocumentNode input) {
        BigDecimal given = input.numberOrNull();
        if (given != null && (given.doubleValue() <= 0 || given.doubleValue() > 1)) {
            throw input.expected("above 0 and at most 1");
        }
        return given == null ? VectorOptions.DEFAULT.targetRecall() : given.doubleValue();
    }

    private static VectorOptions.@Nullable Embed embed(DocumentNode input, Metric metric) {
        if (input.isAbsent()) {
            return null;
        }
        input.warnOfKeysBeyond(Set.of("from", "model"));
        if (!metric.quantizations().contains(Quantization.I8)) {
            throw input.mistake("embeddings cannot be measured by the " + metric.apiName() + " metric");
        }
        String model = input.get("model").textOr(VectorOptions.Embed.LOCAL);
        if (model.isBlank()) {
            throw input.get("model").expected("the name of a model");
        }
        return new VectorOptions.Embed(columnNames(input.get("from")), model);
    }

    private static List<String> columnNames(DocumentNode input) {
        List<String> names = input.json().isTextual() ? List.of(input.text()) : input.texts();
        if (names.isEmpty() || names.size() > MOST_FIELDS || Set.copyOf(names).size() < names.size()) {
            throw input.expected("a list of 1 to " + MOST_FIELDS + " text columns, each given once");
        }
        return names;
    }

    private static <T> T choice(DocumentNode input, List<T> choices, T fallback) {
        if (input.isAbsent()) {
            return fallback;
        }
        List<String> names =
                choices.stream().map(choice -> Json.tree(choice).asText()).toList();
        if (!names.contains(input.text())) {
            throw input.expected("one of " + String.join(", ", names));
        }
        return choices.get(names.indexOf(input.text()));
    }
}
