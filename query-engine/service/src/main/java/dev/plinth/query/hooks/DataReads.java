package dev.plinth.query.hooks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.contract.search.SearchRequest;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.files.FileDataCalls;
import dev.plinth.query.read.Aggregator;
import dev.plinth.query.read.Lister;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.query.search.KeywordLists;
import dev.plinth.query.search.SearchContext;
import dev.plinth.query.search.Searcher;
import io.vertx.core.Future;
import java.util.Set;

/** Answers one read of a script, as the request that a client would make. */
final class DataReads {
    static final Rendering RENDERING = new Rendering(Rendering.Layout.EXPANDED, false);
    private static final int DEFAULT_PER_PAGE = 30;

    private final SearchContext engine;
    private final MeteredReader reader;
    private final Lister lister;
    private final Access access;
    private final DataCall call;
    private final Table table;
    private final DataOptions options;

    private DataReads(SearchContext engine, MeteredReader reader, FieldCipher cipher, Access access, DataCall call) {
        this.engine = engine.readingWith(reader);
        this.reader = reader;
        this.lister = new Lister(reader, cipher, access.limits());
        this.access = access;
        this.call = call;
        this.table = access.table(call.scope().database(), call.table());
        this.options = DataOptions.of(call);
    }

    static Future<DataCall.Result> answer(SearchContext engine, FieldCipher cipher, Access access, DataCall call) {
        if (call.operation() == DataCall.Operation.FIND_FILE) {
            return FileDataCalls.find(engine.reader(), cipher, access, call).map(DataCall.Result::new);
        }
        return MeteredReader.forAnswer(
                        engine.reader(), access, metered -> new DataReads(engine, metered, cipher, access, call).read())
                .map(DataCall.Result::new);
    }

    private Future<JsonNode> read() {
        return switch (call.operation()) {
            case GET -> get();
            case LIST -> list();
            case FIRST ->
                page(0, 1, Set.of())
                        .compose(found -> parse(found.items()))
                        .map(items -> items.isEmpty() ? NullNode.getInstance() : items.get(0));
            case SEARCH -> search();
            case AGGREGATE -> aggregate();
            default -> throw new IllegalArgumentException(call.operation() + " is no read");
        };
    }

    private Future<JsonNode> get() {
        RecordsContract.GetRequest request =
                new RecordsContract.GetRequest(call.scope(), call.table(), call.id(), options.selection(), RENDERING);
        return lister.get(access, table, request).compose(found -> parse(found.json()));
    }

    private Future<JsonNode> list() {
        int page = options.count("page").orElse(1);
        int perPage = options.count("perPage").orElse(DEFAULT_PER_PAGE);
        return page((long) (page - 1) * perPage, perPage, Set.of(ListRequest.Count.FILTERED))
                .compose(found -> parse(found.items())
                        .map(items -> Json.object()
                                .put("page", page)
                                .put("perPage", perPage)
                                .put("totalItems", found.filtered())
                                .put("totalPages", Math.ceilDiv(found.filtered(), perPage))
                                .set("items", items)));
    }

    private Future<Page> page(long offset, int limit, Set<ListRequest.Count> counts) {
        Query query = new Query(
                options.filter(access.limits()),
                SortKey.parse(options.text("sort")),
                options.selection(),
                offset,
                limit);
        return lister.list(
                access, table, new ListRequest(call.scope(), call.table(), query, null, null, counts, RENDERING));
    }

    private Future<JsonNode> search() {
        Search search = SearchRequest.of(call.values()).search(null, null, access.limits());
        return new Searcher(engine, lister.presenter())
                .search(access, table, new SearchContract.OfTable(call.scope(), call.table(), search, RENDERING))
                .compose(answer -> parse(answer.json()));
    }

    private Future<JsonNode> aggregate() {
        AggregateRequest request = new AggregateRequest.Spelling(
                        options.filter(access.limits()),
                        options.text("search"),
                        options.list("groupBy"),
                        options.list("aggregate"),
                        options.list("sort"),
                        options.count("page").orElse(1),
                        options.count("perPage").orElse(null))
                .request(call.scope(), call.table(), RENDERING, access.limits());
        return new KeywordLists(engine, lister)
                .covered(access, table, request.filter(), request.search())
                .compose(rows -> new Aggregator(reader).aggregate(access, table, rows, request))
                .compose(groups -> parse(groups.items()))
                .map(items -> Json.object().set("items", items));
    }

    private Future<JsonNode> parse(byte[] json) {
        return reader.memory().rendering(() -> reader.memory().parse(json, JsonNode.class));
    }
}
