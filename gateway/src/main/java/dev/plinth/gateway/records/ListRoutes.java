package dev.plinth.gateway.records;

import static dev.plinth.gateway.http.Exchange.PREFER;
import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.records.RecordParameters.CURSOR;
import static dev.plinth.gateway.records.RecordParameters.DEEP;
import static dev.plinth.gateway.records.RecordParameters.DEPTH;
import static dev.plinth.gateway.records.RecordParameters.EXPAND;
import static dev.plinth.gateway.records.RecordParameters.FIELDS;
import static dev.plinth.gateway.records.RecordParameters.FILTER;
import static dev.plinth.gateway.records.RecordParameters.LIMIT;
import static dev.plinth.gateway.records.RecordParameters.META;
import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;
import static dev.plinth.gateway.records.RecordParameters.RELATION;
import static dev.plinth.gateway.records.RecordParameters.SEARCH;
import static dev.plinth.gateway.records.RecordParameters.SKIP_TOTAL;
import static dev.plinth.gateway.records.RecordParameters.SORT;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.ListRequest.Count;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.TreeRequest;
import dev.plinth.core.contract.records.ViewRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.schema.Action;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The routes that read many records. */
public final class ListRoutes {
    private static final Parameter GROUP_BY =
            Parameter.text("groupBy").describedAs("Such as `author.name,month(createdAt)`.");
    private static final Parameter AGGREGATE = Parameter.text("aggregate")
            .describedAs("`count()`, and `sum`, `avg`, `min`, `max` or `countDistinct` of a field.")
            .with("default", AggregateRequest.COUNT);

    private final Bus bus;
    private final Limits limits;
    private final Parameter groupsPerPage;

    public ListRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
        this.groupsPerPage =
                Parameter.optionalInteger("perPage", 1, limits.perPage()).describedAs("All groups by default.");
    }

    public void mountCollectionStyle(Routes routes) {
        routes.get("/api/collections/:table/records", BY_RULES, "List records")
                .forEachTable(Action.LIST)
                .parameters(PAGE, PER_PAGE, FILTER, SORT, FIELDS, EXPAND, DEEP, SEARCH, CURSOR, SKIP_TOTAL, PREFER)
                .responds(200, Paging.of(ApiStyle.COLLECTION.shape()), "A page of records.")
                .handle(this::list);
        routes.get("/api/collections/:table/aggregate", BY_RULES, "Group and measure records")
                .forEachTable(Action.LIST)
                .parameters(FILTER, SEARCH, SORT, PAGE, PREFER, groupsPerPage, GROUP_BY, AGGREGATE)
                .responds(
                        200,
                        Shape.items(ObjectNode.class),
                        "One item for each group, keyed as `groupBy` and `aggregate` are spelled.")
                .handle(this::aggregate);
        routes.get("/api/collections/:table/records/views/:slug", BY_RULES, "List a view")
                .parameters(PAGE, PER_PAGE, FILTER, SORT, FIELDS, SKIP_TOTAL, PREFER)
                .responds(200, Paging.of(Shape.ANY_OBJECT), "A page of the view.")
                .handle(this::view);
        mountTree(routes, "ancestors", "Follow a self-relation from a record", TreeRequest.Direction.ANCESTORS);
        mountTree(
                routes, "descendants", "Follow a self-relation back from a record", TreeRequest.Direction.DESCENDANTS);
    }

    /** It matches any name, so it must come after every built-in route. */
    public void mountShortStyle(Routes routes) {
        routes.get("/api/:table", BY_RULES, "List records")
                .forEachTable(Action.LIST)
                .parameters(PAGE, LIMIT, FILTER, SORT, FIELDS, DEEP, SEARCH, CURSOR, META, PREFER)
                .responds(200, ApiStyle.SHORT.shape(), "A page of records.")
                .handle(this::listShort);
    }

    private void mountTree(Routes routes, String segment, String summary, TreeRequest.Direction direction) {
        routes.get("/api/collections/:table/records/:id/" + segment, BY_RULES, summary)
                .parameters(RELATION, DEPTH, FILTER, FIELDS, EXPAND, PREFER)
                .responds(200, Shape.items(ObjectNode.class), "The records, level by level.")
                .handle(exchange -> tree(exchange, direction));
    }

    private Future<Reply> list(Exchange exchange) {
        Paging paging = Paging.read(exchange.parameters());
        return bus.call(RecordsContract.LIST, request(exchange, paging)).map(paging::reply);
    }

    private Future<Reply> view(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        Paging paging = Paging.read(parameters);
        ViewRequest request = new ViewRequest(
                exchange.path("slug"),
                request(exchange, paging),
                parameters.text(PAGE) == null ? null : paging.page(),
                parameters.text(PER_PAGE) == null ? null : paging.perPage());
        return bus.call(RecordsContract.VIEW, request)
                .map(served -> new Paging(served.page(), served.perPage()).reply(served.found()));
    }

    private Future<Reply> listShort(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        int limit = parameters.integer(LIMIT);
        int pagesBefore = parameters.integer(PAGE) - 1;
        if (pagesBefore > 0 && limit == 0) {
            throw ErrorCode.INVALID_REQUEST.because("The parameter page needs a limit other than 0.");
        }
        long offset = (long) pagesBefore * limit;
        ListRequest request =
                request(exchange, ApiStyle.SHORT, offset, limit == 0 ? Query.UNLIMITED : limit, counts(parameters));
        boolean wantsCursor = request.cursor() != null;
        return bus.call(RecordsContract.LIST, request)
                .map(page ->
                        Reply.enveloped("{\"statusCode\":200,\"data\":", page.items(), meta(page, wantsCursor) + "}"));
    }

    private Future<Reply> aggregate(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        int page = parameters.integer(PAGE);
        int perPage = parameters.integer(groupsPerPage);
        AggregateRequest request = new AggregateRequest.Spelling(
                        FilterParameter.read(parameters, limits),
                        parameters.text(SEARCH),
                        parameters.text(GROUP_BY),
                        parameters.text(AGGREGATE),
                        parameters.text(SORT),
                        page,
                        parameters.text(PER_PAGE) == null ? null : perPage)
                .request(exchange.scope(), exchange.path("table"), exchange.rendering(Rendering.Layout.NESTED), limits);
        return bus.call(RecordsContract.AGGREGATE, request)
                .map(groups -> Reply.enveloped("{\"items\":", groups.items(), "}"));
    }

    private Future<Reply> tree(Exchange exchange, TreeRequest.Direction direction) {
        Parameters parameters = exchange.parameters();
        TreeRequest request = new TreeRequest(
                exchange.scope(),
                exchange.path("table"),
                exchange.recordId(),
                parameters.text(RELATION),
                direction,
                parameters.integer(DEPTH),
                FilterParameter.read(parameters, limits),
                RecordParameters.selection(parameters, Rendering.Layout.EXPANDED, limits),
                exchange.rendering(Rendering.Layout.EXPANDED));
        return bus.call(RecordsContract.TREE, request).map(page -> Reply.enveloped("{\"items\":", page.items(), "}"));
    }

    private ListRequest request(Exchange exchange, Paging paging) {
        Set<Count> counts = exchange.parameters().flag(SKIP_TOTAL) ? Set.of() : Set.of(Count.FILTERED);
        return request(exchange, ApiStyle.COLLECTION, paging.offset(), paging.perPage(), counts);
    }

    private ListRequest request(Exchange exchange, ApiStyle style, long offset, int limit, Set<Count> counts) {
        Parameters parameters = exchange.parameters();
        Query query = new Query(
                FilterParameter.read(parameters, limits),
                SortKey.parse(parameters.text(SORT)),
                RecordParameters.selection(parameters, style.layout(), limits),
                offset,
                limit);
        return new ListRequest(
                exchange.scope(),
                exchange.path("table"),
                query,
                parameters.text(CURSOR),
                parameters.text(SEARCH),
                counts,
                exchange.rendering(style.layout()));
    }

    private static Set<Count> counts(Parameters parameters) {
        return PathSyntax.list(parameters.text(META)).stream()
                .flatMap(name -> switch (name) {
                    case "totalCount" -> Stream.of(Count.TOTAL);
                    case "filterCount" -> Stream.of(Count.FILTERED);
                    case "*" -> Stream.of(Count.values());
                    default -> throw ErrorCode.INVALID_REQUEST.because("meta takes totalCount, filterCount or *.");
                })
                .collect(Collectors.toSet());
    }

    private static String meta(Page page, boolean wantsCursor) {
        StringJoiner meta = new StringJoiner(",", ",\"meta\":{", "}").setEmptyValue("");
        if (page.total() != Page.NOT_COUNTED) {
            meta.add("\"totalCount\":" + page.total());
        }
        if (page.filtered() != Page.NOT_COUNTED) {
            meta.add("\"filterCount\":" + page.filtered());
        }
        return (wantsCursor ? meta.add("\"nextCursor\":" + Paging.quoted(page.nextCursor())) : meta).toString();
    }
}
