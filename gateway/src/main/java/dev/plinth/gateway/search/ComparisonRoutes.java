package dev.plinth.gateway.search;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.search.ComparisonContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.RecordId;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.SelectionTree;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Pairwise distances, and the one-to-one join of two tables. */
public final class ComparisonRoutes {
    private static final int MOST_IDS = 10_000;
    private static final int MOST_VECTORS = 1_000;
    private static final Set<String> DISTANCE_KEYS = Set.of("column", "ids", "vectors", "filter");
    private static final Set<String> JOIN_KEYS = Set.of("column", "ids", "filter", "fields", "expand");

    private final Bus bus;
    private final Limits limits;

    public ComparisonRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mount(Routes routes) {
        routes.post(
                        "/api/collections/:table/distances",
                        Route.Audience.BY_RULES,
                        "Measure the distances between records or vectors")
                .onlyReads()
                .handle(this::distances);
        routes.post(
                        "/api/collections/:table/join",
                        Route.Audience.BY_RULES,
                        "Pair the records of two tables by their vectors")
                .onlyReads()
                .handle(this::join);
    }

    private Future<Reply> distances(Exchange exchange) {
        String table = exchange.path("table");
        BodyKeys body = new BodyKeys(exchange.body().object()).requireKeys(with(DISTANCE_KEYS, "to", "metric"));
        ComparisonContract.Side from = side(table, body, null);
        ComparisonContract.Side to = body.has("to") ? otherSide(body, "to", DISTANCE_KEYS, from) : null;
        return bus.call(
                        ComparisonContract.DISTANCES,
                        new ComparisonContract.Distances(exchange.scope(), from, to, metric(body)))
                .map(answer -> Reply.rendered(200, answer.json()));
    }

    private Future<Reply> join(Exchange exchange) {
        BodyKeys body =
                new BodyKeys(exchange.body().object()).requireKeys(with(JOIN_KEYS, "with", "metric", "threshold"));
        ComparisonContract.Side left = side(exchange.path("table"), body, null);
        Double threshold = body.number("threshold", -Double.MAX_VALUE, Double.MAX_VALUE);
        return bus.call(
                        ComparisonContract.JOIN,
                        new ComparisonContract.Pairing(
                                exchange.scope(),
                                left,
                                otherSide(body, "with", JOIN_KEYS, left),
                                metric(body),
                                threshold == null ? Float.MAX_VALUE : threshold.floatValue(),
                                exchange.rendering(Rendering.Layout.EXPANDED)))
                .map(answer -> Reply.rendered(200, answer.json()));
    }

    /** Unless it names its own, it is of the first side's table and column. */
    private ComparisonContract.Side otherSide(
            BodyKeys body, String key, Set<String> keys, ComparisonContract.Side first) {
        JsonNode given = body.json().path(key);
        if (!given.isObject() && !given.isTextual()) {
            throw body.expected(key, "the name of a table, or an object");
        }
        BodyKeys other = new BodyKeys(
                        given instanceof ObjectNode object
                                ? object
                                : Json.object().set("collection", given))
                .requireKeys(with(keys, "collection"));
        String table = requireNonNullElse(other.text("collection"), first.table());
        return side(table, other, table.equals(first.table()) ? first.column() : null);
    }

    private ComparisonContract.Side side(String table, BodyKeys body, @Nullable String usualColumn) {
        if (Stream.of("ids", "vectors", "filter").filter(body::has).count() > 1) {
            throw ErrorCode.INVALID_REQUEST.because("Give at most one of ids, vectors and filter for each side.");
        }
        return new ComparisonContract.Side(
                table,
                body.has("column") ? body.text("column") : usualColumn,
                body.has("vectors") ? body.items("vectors", MOST_VECTORS) : List.of(),
                body.has("ids") ? ids(body) : List.of(),
                Filters.parse(body.json().path("filter"), limits),
                SelectionTree.of(body.names("fields"), body.names("expand"), Rendering.Layout.EXPANDED, limits));
    }

    private static List<String> ids(BodyKeys body) {
        return body.items("ids", MOST_IDS).stream()
                .map(id ->
                        RecordId.textOf(id).orElseThrow(() -> body.expected("ids", "an array of the ids of records")))
                .toList();
    }

    private static @Nullable Metric metric(BodyKeys body) {
        return body.choice("metric", List.of(Metric.values()), Metric::apiName).orElse(null);
    }

    private static Set<String> with(Set<String> keys, String... more) {
        return Stream.concat(keys.stream(), Stream.of(more)).collect(Collectors.toSet());
    }
}
