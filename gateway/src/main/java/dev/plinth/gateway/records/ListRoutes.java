package dev.plinth.gateway.records;

import static java.util.Objects.requireNonNullElse;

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
import dev.plinth.core.filter.Names;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The routes that read many records. */
public final class ListRoutes {
    private static final int SHORT_STYLE_LIMIT = 10;

    private final Bus bus;
    private final Limits limits;

    public ListRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mountCollectionStyle(Routes routes) {
        routes.get("/api/collections/:table/records", Audience.BY_RULES, "List records")
                .handle(this::list);
        routes.get("/api/collections/:table/aggregate", Audience.BY_RULES, "Group and measure records")
                .handle(this::aggregate);
        routes.get("/api/collections/:table/records/views/:slug", Audience.BY_RULES, "List a view")
                .handle(this::view);
        routes.get(
                        "/api/collections/:table/records/:id/ancestors",
                        Audience.BY_RULES,
                        "Follow a self-relation from a record")
                .handle(exchange -> tree(exchange, TreeRequest.Direction.ANCESTORS));
        routes.get(
                        "/api/collections/:table/records/:id/descendants",
                        Audience.BY_RULES,
                        "Follow a self-relation back from a record")
                .handle(exchange -> tree(exchange, TreeRequest.Direction.DESCENDANTS));
    }

    /** It matches any name, so it must come after every built-in route. */
    public void mountShortStyle(Routes routes) {
        routes.get("/api/:table", Audience.BY_RULES, "List records").handle(this::listShort);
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
                parameters.text("page") == null ? null : paging.page(),
                parameters.text("perPage") == null ? null : paging.perPage());
        return bus.call(RecordsContract.VIEW, request)
                .map(served -> new Paging(served.page(), served.perPage()).reply(served.found()));
    }

    private Future<Reply> listShort(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        int limit = parameters.integer("limit", SHORT_STYLE_LIMIT, 0);
        int pagesBefore = parameters.integer("page", 1, 1) - 1;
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
        Paging paging =
                new Paging(parameters.integer("page", 1, 1), parameters.integer("perPage", limits.perPage(), 1));
        boolean paged = parameters.text("perPage") != null || paging.page() > 1;
        AggregateRequest request = new AggregateRequest(
                exchange.scope(),
                exchange.path("table"),
                FilterParameter.read(parameters, limits),
                parameters.text("search"),
                Names.list(parameters.text("groupBy")),
                Names.list(requireNonNullElse(parameters.text("aggregate"), "count()")),
                Names.list(parameters.text("sort")),
                paging.offset(),
                paged ? paging.perPage() : Query.UNLIMITED,
                exchange.rendering(Rendering.Layout.NESTED));
        return bus.call(RecordsContract.AGGREGATE, request)
                .map(page -> Reply.enveloped("{\"items\":", page.items(), "}"));
    }

    private Future<Reply> tree(Exchange exchange, TreeRequest.Direction direction) {
        Parameters parameters = exchange.parameters();
        TreeRequest request = new TreeRequest(
                exchange.scope(),
                exchange.path("table"),
                exchange.recordId(),
                parameters.text("relation"),
                direction,
                parameters.integer("depth", TreeRequest.DEEPEST, 1),
                FilterParameter.read(parameters, limits),
                SelectionTree.read(parameters, Rendering.Layout.EXPANDED, limits),
                exchange.rendering(Rendering.Layout.EXPANDED));
        return bus.call(RecordsContract.TREE, request).map(page -> Reply.enveloped("{\"items\":", page.items(), "}"));
    }

    private ListRequest request(Exchange exchange, Paging paging) {
        Set<Count> counts = exchange.parameters().flag("skipTotal") ? Set.of() : Set.of(Count.FILTERED);
        return request(exchange, ApiStyle.COLLECTION, paging.offset(), paging.perPage(), counts);
    }

    private ListRequest request(Exchange exchange, ApiStyle style, long offset, int limit, Set<Count> counts) {
        Parameters parameters = exchange.parameters();
        Query query = new Query(
                FilterParameter.read(parameters, limits),
                SortKey.parse(parameters.text("sort")),
                SelectionTree.read(parameters, style.layout(), limits),
                offset,
                limit);
        return new ListRequest(
                exchange.scope(),
                exchange.path("table"),
                query,
                parameters.text("cursor"),
                parameters.text("search"),
                counts,
                exchange.rendering(style.layout()));
    }

    private static Set<Count> counts(Parameters parameters) {
        return Names.list(parameters.text("meta")).stream()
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
