package dev.plinth.gateway.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.SelectionTree;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Searches, embeddings, and an admin's view of the indexes. */
public final class SearchRoutes {
    private static final String TABLE = "/api/collections/:table";
    private static final int MOST_TABLES = 32;
    private static final int MOST_NEIGHBOURS_TRIED = 1_000;
    private static final Set<String> ITEM_KEYS = Set.of("recordId", "vector", "embedding");
    private static final Set<String> LONE_ITEM_KEYS = Set.of("recordId", "vector", "embedding", "column");
    private static final Set<String> TRIAL_KEYS = Set.of("vectors", "column", "limit", "targetRecall", "ef", "probes");

    private final Bus bus;
    private final Limits limits;
    private final IndexFileRoutes files;

    public SearchRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
        this.files = new IndexFileRoutes(bus, settings);
    }

    public void mount(Routes routes) {
        routes.post(TABLE + "/search", Route.Audience.BY_RULES, "Search records by vector, meaning or keywords")
                .onlyReads()
                .handle(this::search);
        routes.post(TABLE + "/embeddings/search", Route.Audience.BY_RULES, "Search records by their embeddings")
                .onlyReads()
                .handle(this::search);
        routes.post(TABLE + "/embeddings", Route.Audience.BY_RULES, "Store the vectors of records")
                .handle(this::store);
        routes.post("/api/search", Route.Audience.BY_RULES, "Search several tables")
                .onlyReads()
                .handle(this::searchAll);
        routes.get(TABLE + "/index", Route.Audience.ADMINS, "Show how a table's search indexes stand")
                .handle(exchange -> answer(bus.call(SearchContract.STATUS, index(exchange))));
        routes.post(TABLE + "/index/rebuild", Route.Audience.ADMINS, "Rebuild a table's search indexes")
                .onReplica(OnReplica.ANSWER)
                .handle(exchange -> answer(bus.call(SearchContract.REBUILD, index(exchange))));
        routes.post(
                        TABLE + "/index/prewarm",
                        Route.Audience.ADMINS,
                        "Read a table's memory-mapped vectors into the cache")
                .onReplica(OnReplica.ANSWER)
                .handle(exchange -> answer(bus.call(SearchContract.PREWARM, index(exchange))));
        files.mount(routes);
        routes.post(TABLE + "/index/recall", Route.Audience.ADMINS, "Measure a vector index against exact search")
                .onReplica(OnReplica.ANSWER)
                .handle(this::recall);
        routes.post("/v1/embeddings", Route.Audience.SIGNED_IN, "Embed text, as OpenAI's API does")
                .onlyReads()
                .handle(new OpenAiEmbeddings(bus));
    }

    private Future<Reply> search(Exchange exchange) {
        Search search = search(exchange, exchange.body().object());
        return answer(bus.call(
                SearchContract.SEARCH,
                new SearchContract.OfTable(
                        exchange.scope(),
                        exchange.path("table"),
                        search,
                        exchange.rendering(Rendering.Layout.EXPANDED))));
    }

    private Future<Reply> searchAll(Exchange exchange) {
        BodyKeys body = new BodyKeys(exchange.body().object());
        List<JsonNode> tables = body.items("collections", MOST_TABLES);
        if (!tables.stream().allMatch(JsonNode::isTextual)) {
            throw body.expected("collections", "an array of the names of tables");
        }
        if (body.has("vectors") || body.has("like")) {
            throw ErrorCode.INVALID_REQUEST.because("vectors and like are for a search of one table.");
        }
        return answer(bus.call(
                SearchContract.SEARCH_ALL,
                new SearchContract.OfTables(
                        exchange.scope(),
                        tables.stream().map(JsonNode::textValue).distinct().toList(),
                        search(
                                exchange,
                                Json.object().<ObjectNode>setAll(body.json()).without("collections")),
                        exchange.rendering(Rendering.Layout.EXPANDED))));
    }

    private Search search(Exchange exchange, ObjectNode json) {
        BodyKeys body = new BodyKeys(json).requireKeys(SearchBody.KEYS);
        Function<String, @Nullable String> option =
                key -> body.has(key) ? body.names(key) : exchange.parameters().text(key);
        Selection selection =
                SelectionTree.of(option.apply("fields"), option.apply("expand"), Rendering.Layout.EXPANDED, limits);
        return new SearchBody(json).search(selection, limits);
    }

    private Future<Reply> store(Exchange exchange) {
        BodyKeys body = new BodyKeys(exchange.body().object());
        boolean batch = body.has("items");
        List<JsonNode> given = batch
                ? body.requireKeys(Set.of("items", "column")).items("items", limits.batchOperations())
                : List.of(body.json());
        List<SearchContract.Item> items = given.stream()
                .map(item -> item(body, item, batch ? ITEM_KEYS : LONE_ITEM_KEYS))
                .toList();
        return bus.call(
                        SearchContract.STORE,
                        new SearchContract.Store(
                                exchange.scope(), exchange.path("table"), body.text("column"), items, batch))
                .map(stored -> {
                    ObjectNode answer = batch
                            ? Json.object().put("count", items.size())
                            : Json.object().set("recordId", body.json().get("recordId"));
                    return Reply.ok(
                            answer.put("dimensions", stored.dimensions()).put("status", "success"));
                });
    }

    private SearchContract.Item item(BodyKeys body, JsonNode given, Set<String> keys) {
        if (!(given instanceof ObjectNode object)) {
            throw body.expected("items", "an array of objects, each with a recordId and a vector");
        }
        BodyKeys item = new BodyKeys(object).requireKeys(keys);
        return new SearchContract.Item(
                Optional.ofNullable(item.id("recordId"))
                        .orElseThrow(() -> item.expected("recordId", "the id of a record")),
                new SearchBody(object).vector().orElseThrow(() -> item.expected("vector", "an array of numbers")));
    }

    private Future<Reply> recall(Exchange exchange) {
        BodyKeys body = new BodyKeys(exchange.body().objectOrEmpty()).requireKeys(TRIAL_KEYS);
        SearchBody search = new SearchBody(body.json());
        SearchContract.OfIndex index =
                new SearchContract.OfIndex(exchange.scope(), exchange.path("table"), body.text("column"));
        return bus.call(
                        SearchContract.RECALL,
                        new SearchContract.Trial(
                                index, search.vectors(), search.limit(MOST_NEIGHBOURS_TRIED), search.effort()))
                .map(Reply::ok);
    }

    static SearchContract.OfIndex index(Exchange exchange) {
        return new SearchContract.OfIndex(
                exchange.scope(), exchange.path("table"), exchange.parameters().text("column"));
    }

    private static Future<Reply> answer(Future<SearchContract.Answer> answer) {
        return answer.map(answered -> Reply.rendered(200, answered.json()));
    }
}
