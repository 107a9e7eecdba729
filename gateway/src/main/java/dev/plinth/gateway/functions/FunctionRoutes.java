package dev.plinth.gateway.functions;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.records.RecordParameters.FILTER;
import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.EnabledScripts;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.http.PathPattern;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The routes that scripts and extensions answer, and the scripts' log. */
public final class FunctionRoutes {
    private static final String API = "/api";
    private static final String EXTENSIONS = "/api/extensions";
    private static final List<HttpMethod> METHODS =
            List.of(HttpMethod.GET, HttpMethod.POST, HttpMethod.PUT, HttpMethod.PATCH, HttpMethod.DELETE);

    private final Bus bus;
    private final Limits limits;
    private final RouteScripts scripts;
    private final EnabledScripts<RouteDefinition, List<Custom>> custom;

    record ScriptLogLine(
            long id,

            @Doc("Such as `hook:12`. It stays the same through a rename. Null in a line that version 0.1.0 kept.")
            @OrNull
            String scriptId,

            @Doc("Such as `hook \"slug\"` or `route GET /titles/:id`.")
            String script,

            @Choices({"info", "error"}) String level,
            String message,
            Instant createdAt) {}

    private record Custom(RouteDefinition definition, PathPattern pattern) {}

    public FunctionRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
        this.scripts = new RouteScripts(bus, settings);
        this.custom =
                new EnabledScripts<>(bus, RouteDefinition.TABLE, RouteDefinition[].class, FunctionRoutes::arrange);
    }

    public void mount(Routes routes) {
        routes.get("/api/functions/logs", ADMINS, "List what scripts have logged")
                .parameters(PAGE, PER_PAGE, FILTER)
                .responds(200, Paging.of(Shape.of(ScriptLogLine.class)), "A page of lines, newest first.")
                .handle(this::logs);
        custom.listen();
        routes.changing(request -> {
            if (request.path().startsWith(EXTENSIONS + "/") && METHODS.contains(request.method())) {
                return Future.succeededFuture(Optional.of(this::callExtension));
            }
            return custom.current().map(all -> find(all, request));
        });
    }

    private Optional<Routes.Action> find(List<Custom> all, HttpServerRequest request) {
        for (Custom route : all) {
            Optional<Map<String, String>> params =
                    route.definition().method().equals(request.method().name())
                            ? route.pattern().match(request.path())
                            : Optional.empty();
            if (params.isPresent()) {
                return Optional.of(exchange -> scripts.call(exchange, route.definition(), params.get()));
            }
        }
        return Optional.empty();
    }

    private Future<Reply> callExtension(Exchange exchange) {
        String path = exchange.context().request().path().substring(EXTENSIONS.length());
        return bus.call(ScriptsContract.EXTENSION_ROUTE, HttpCalls.of(exchange, path))
                .map(answer -> Reply.rendered(200, answer.json()));
    }

    private Future<Reply> logs(Exchange exchange) {
        Paging paging = Paging.read(exchange.parameters());
        Filter filter = Filters.parse(exchange.parameters().text(FILTER), limits);
        return bus.call(
                        ScriptsContract.LOGS,
                        new ScriptsContract.LogQuery(exchange.caller(), filter, paging.offset(), paging.perPage()))
                .map(paging::reply);
    }

    private static List<Custom> arrange(List<RouteDefinition> definitions) {
        return definitions.stream()
                .map(definition -> new Custom(definition, PathPattern.of(API + definition.path())))
                .sorted(Comparator.comparing(Custom::pattern, PathPattern.FIXED_FIRST))
                .toList();
    }
}
