package dev.plinth.gateway.search;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.FilterJson;
import dev.plinth.core.body.BodyValues.GivenId;
import dev.plinth.core.body.BodyValues.NameList;
import dev.plinth.core.body.BodyValues.RecordKey;
import dev.plinth.core.body.BodyValues.VectorJson;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.SelectionTree;
import dev.plinth.core.contract.search.ComparisonContract;
import dev.plinth.core.contract.search.SearchErrors;
import dev.plinth.core.contract.search.SearchRequest;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Pairwise distances, and the one-to-one join of two tables. */
public final class ComparisonRoutes {
    private static final String OTHER_SIDE = "the name of a table, or an object";

    private final Bus bus;
    private final Limits limits;

    @Doc("The records with these ids, or those that pass the filter, or all.")
    record ComparedRecords(
            @Nullable String column,

            @MaxItems(10_000) @Expected("an array of the ids of records") @Nullable
            List<GivenId> ids,

            @AnyOf(FilterJson.class) @Nullable JsonNode filter) {}

    record DistanceSide(
            @JsonUnwrapped ComparedRecords records,

            @Doc("In place of records.") @AnyOf(VectorJson.class) @MaxItems(SearchRequest.MOST_VECTORS) @Nullable
            List<JsonNode> vectors) {}

    record OtherDistanceSide(
            @Nullable String collection, @JsonUnwrapped DistanceSide side) {}

    @Examples("{\"ids\": [1, 2, 3]}")
    record DistancesRequest(
            @JsonUnwrapped DistanceSide from,

            @Doc("The name of a table, or another side. By default, the first side again.")
            @AnyOf({String.class, OtherDistanceSide.class})
            @Nullable
            JsonNode to,

            @Nullable Metric metric) {}

    record Distances(
            Metric metric,
            @AnyOf(RecordKey.class) List<JsonNode> rows,
            @AnyOf(RecordKey.class) List<JsonNode> columns,
            List<List<Double>> distances) {}

    record JoinSide(
            @JsonUnwrapped ComparedRecords records,
            @Nullable NameList fields,
            @Nullable NameList expand) {}

    record OtherJoinSide(
            @Nullable String collection, @JsonUnwrapped JoinSide side) {}

    record JoinRequest(
            @JsonUnwrapped JoinSide left,

            @Doc("The greatest distance within a pair.") @Nullable
            Double threshold,

            @Doc("The name of a table, or the other side.")
            @AnyOf({String.class, OtherJoinSide.class})
            @Expected(OTHER_SIDE)
            JsonNode with,

            @Nullable Metric metric) {}

    record Joined(Metric metric, int count, List<JoinedPair> pairs, Unmatched unmatched) {}

    record JoinedPair(ObjectNode left, ObjectNode right, double distance) {}

    record Unmatched(
            @AnyOf(RecordKey.class) List<JsonNode> left,
            @AnyOf(RecordKey.class) List<JsonNode> right) {}

    public ComparisonRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mount(Routes routes) {
        routes.post("/api/collections/:table/distances", BY_RULES, "Measure the distances between records or vectors")
                .onlyReads()
                .body(RequestBody.of(DistancesRequest.class, SearchErrors.INSTANCE))
                .responds(
                        200,
                        Distances.class,
                        "A row of distances for each of `rows`. Vectors that were sent go by their positions.")
                .handle(this::distances);
        routes.post("/api/collections/:table/join", BY_RULES, "Pair the records of two tables by their vectors")
                .onlyReads()
                .body(RequestBody.of(JoinRequest.class, SearchErrors.INSTANCE))
                .responds(200, Joined.class, "The nearest pair first. Each record is in at most one.")
                .handle(this::join);
    }

    private Future<Reply> distances(Exchange exchange, DistancesRequest body) {
        ComparisonContract.Side from = side(exchange.path("table"), null, body.from());
        ComparisonContract.Side to = null;
        if (body.to() != null) {
            OtherDistanceSide other = otherSide("to", body.to(), OtherDistanceSide.class);
            String table = requireNonNullElse(other.collection(), from.table());
            to = side(table, usualColumn(table, from), other.side());
        }
        return SearchRoutes.answer(bus.call(
                ComparisonContract.DISTANCES,
                new ComparisonContract.Distances(exchange.scope(), from, to, body.metric())));
    }

    private Future<Reply> join(Exchange exchange, JoinRequest body) {
        ComparisonContract.Side left = side(exchange.path("table"), null, body.left());
        OtherJoinSide other = otherSide("with", body.with(), OtherJoinSide.class);
        String table = requireNonNullElse(other.collection(), left.table());
        return SearchRoutes.answer(bus.call(
                ComparisonContract.JOIN,
                new ComparisonContract.Pairing(
                        exchange.scope(),
                        left,
                        side(table, usualColumn(table, left), other.side()),
                        body.metric(),
                        body.threshold() == null
                                ? Float.MAX_VALUE
                                : body.threshold().floatValue(),
                        exchange.rendering(Rendering.Layout.EXPANDED))));
    }

    /** A table's name alone stands for all its records. */
    private static <T extends Record> T otherSide(String key, JsonNode given, Class<T> type) {
        if (!given.isObject() && !given.isTextual()) {
            throw SearchErrors.expected(key, OTHER_SIDE, given);
        }
        return SearchErrors.bind(
                given instanceof ObjectNode object ? object : Json.object().set("collection", given), type);
    }

    /** A second side of the same table has the first one's column, unless it names its own. */
    private static @Nullable String usualColumn(String table, ComparisonContract.Side first) {
        return table.equals(first.table()) ? first.column() : null;
    }

    private ComparisonContract.Side side(String table, @Nullable String usualColumn, DistanceSide side) {
        return side(table, usualColumn, new JoinSide(side.records(), null, null), side.vectors());
    }

    private ComparisonContract.Side side(String table, @Nullable String usualColumn, JoinSide side) {
        return side(table, usualColumn, side, null);
    }

    private ComparisonContract.Side side(
            String table, @Nullable String usualColumn, JoinSide side, @Nullable List<JsonNode> vectors) {
        ComparedRecords records = side.records();
        if (Stream.of(records.ids(), vectors, records.filter())
                        .filter(Objects::nonNull)
                        .count()
                > 1) {
            throw SearchErrors.refusal("Give at most one of ids, vectors and filter for each side");
        }
        return new ComparisonContract.Side(
                table,
                records.column() == null ? usualColumn : records.column(),
                requireNonNullElse(vectors, List.of()),
                records.ids() == null
                        ? List.of()
                        : records.ids().stream().map(GivenId::text).toList(),
                FilterJson.parse(records.filter(), limits),
                SelectionTree.of(
                        side.fields() == null ? null : side.fields().joined(),
                        side.expand() == null ? null : side.expand().joined(),
                        Rendering.Layout.EXPANDED,
                        limits));
    }
}
