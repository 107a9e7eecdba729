package dev.plinth.gateway.search;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.records.RecordParameters.EXPAND;
import static dev.plinth.gateway.records.RecordParameters.FIELDS;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.GivenId;
import dev.plinth.core.body.BodyValues.RecordKey;
import dev.plinth.core.body.BodyValues.VectorJson;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.contract.search.SearchErrors;
import dev.plinth.core.contract.search.SearchRequest;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Searches, and the vectors of records. */
public final class SearchRoutes {
    private static final String TABLE = "/api/collections/:table";

    /** Released with the keys of a search of one table in its refusal of an unknown key. */
    private static final FormErrors SEVERAL_TABLES_ERRORS = new SearchErrors() {
        @Override
        public PlinthException unknownKey(String key, List<String> known) {
            return super.unknownKey(key, RecordBinder.keysOf(SearchRequest.class));
        }
    };

    private final Bus bus;
    private final Limits limits;

    record SearchAllRequest(
            @MaxItems(32) @Expected("an array of the names of tables")
            List<String> collections,

            @JsonUnwrapped SearchRequest.SearchTerms terms,
            @Hidden @Nullable JsonNode like,
            @Hidden @Nullable JsonNode vectors) {

        SearchAllRequest {
            if (like != null || vectors != null) {
                throw SearchErrors.refusal("vectors and like are for a search of one table");
            }
        }
    }

    record SearchResults(List<SearchHit> results, int count) {}

    record SearchHit(
            @Doc("In a search of several tables.") @Nullable String collection,
            ObjectNode record,

            @Doc("Lower for nearer; null when only keywords found it.") @OrNull
            Double distance,

            @Doc("Higher for better.") double score,

            @Doc("For each field, its matching passages as escaped HTML with `<mark>`.") @Nullable
            Map<String, String> highlights) {}

    record SearchBatches(List<SearchResults> batches) {}

    sealed interface VectorsToStore {
        @Nullable
        String column();
    }

    record OneVector(
            @JsonUnwrapped RecordVector item, @Nullable String column) implements VectorsToStore {}

    record ManyVectors(
            @Expected("an array of objects, each with a recordId and a vector")
            List<RecordVector> items,

            @Nullable String column)
            implements VectorsToStore {}

    record RecordVector(
            @Expected("the id of a record") GivenId recordId,

            @JsonAlias("embedding") @Expected("an array of numbers") @AnyOf(VectorJson.class)
            JsonNode vector) {}

    record StoredVectors(
            @AnyOf(RecordKey.class) @Nullable JsonNode recordId,
            @Doc("Of the items.") @Nullable Integer count,
            int dimensions,
            @Choices("success") String status) {}

    public SearchRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mount(Routes routes) {
        Payload found = Payload.json(
                new Shape.Either(Shape.of(SearchResults.class), Shape.of(SearchBatches.class)),
                "The best records first. For `vectors`, a batch of them for each.");
        routes.post(TABLE + "/search", BY_RULES, "Search records by vector, meaning or keywords")
                .onlyReads()
                .description(
                        "The table's list rule and the filter apply inside the search, so it never comes up short.")
                .body(RequestBody.of(SearchRequest.class, SearchErrors.INSTANCE))
                .responds(200, found)
                .handle(this::search);
        routes.post(TABLE + "/embeddings/search", BY_RULES, "Search records by their embeddings")
                .onlyReads()
                .body(RequestBody.of(SearchRequest.class, SearchErrors.INSTANCE))
                .responds(200, found)
                .handle(this::search);
        routes.post(TABLE + "/embeddings", BY_RULES, "Store the vectors of records")
                .description("All or nothing. An admin's first call adds the vector column `embedding`.")
                .body(RequestBody.oneOf(VectorsToStore.class, SearchErrors.INSTANCE, this::oneOrMany))
                .reply(200, StoredVectors.class, "Stored.")
                .handle(this::store);
        routes.post("/api/search", BY_RULES, "Search several tables")
                .onlyReads()
                .body(RequestBody.of(SearchAllRequest.class, SEVERAL_TABLES_ERRORS))
                .responds(200, SearchResults.class, "Each result names its table, and has a score from 0 to 1.")
                .handle(this::searchAll);
    }

    /** For an answer that the query engine has rendered. */
    static Future<Reply> answer(Future<SearchContract.Answer> answer) {
        return answer.map(answered -> Reply.rendered(200, answered.json()));
    }

    private Future<Reply> search(Exchange exchange, SearchRequest body) {
        return answer(bus.call(
                SearchContract.SEARCH,
                new SearchContract.OfTable(
                        exchange.scope(),
                        exchange.path("table"),
                        toSearch(exchange, body),
                        exchange.rendering(Rendering.Layout.EXPANDED))));
    }

    private Future<Reply> searchAll(Exchange exchange, SearchAllRequest body) {
        return answer(bus.call(
                SearchContract.SEARCH_ALL,
                new SearchContract.OfTables(
                        exchange.scope(),
                        body.collections().stream().distinct().toList(),
                        toSearch(exchange, new SearchRequest(body.terms(), null, null)),
                        exchange.rendering(Rendering.Layout.EXPANDED))));
    }

    /** {@code fields} and {@code expand} may be in the body or in the query string. */
    private Search toSearch(Exchange exchange, SearchRequest body) {
        return body.search(
                exchange.parameters().text(FIELDS), exchange.parameters().text(EXPAND), limits);
    }

    /** The most items is a setting, so it is checked here and not by an annotation. */
    private Class<? extends VectorsToStore> oneOrMany(Form body) {
        if (body.value("items").isEmpty()) {
            return OneVector.class;
        }
        body.items("items", limits.batchOperations());
        return ManyVectors.class;
    }

    private Future<StoredVectors> store(Exchange exchange, VectorsToStore body) {
        List<RecordVector> given = switch (body) {
            case OneVector one -> List.of(one.item());
            case ManyVectors many -> many.items();
        };
        boolean batch = body instanceof ManyVectors;
        List<SearchContract.Item> items = given.stream()
                .map(item -> new SearchContract.Item(item.recordId().text(), item.vector()))
                .toList();
        return bus.call(
                        SearchContract.STORE,
                        new SearchContract.Store(exchange.scope(), exchange.path("table"), body.column(), items, batch))
                .map(stored -> new StoredVectors(
                        batch ? null : given.getFirst().recordId().json(),
                        batch ? items.size() : null,
                        stored.dimensions(),
                        "success"));
    }
}
