package dev.plinth.gateway.graphql;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.graphql.plan.GraphQlLimits;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.pages.BundledFiles;
import dev.plinth.gateway.realtime.SocketRegistry;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** GraphQL over HTTP and WebSocket, its schema as text, and GraphiQL. */
public final class GraphQlRoutes {
    public static final String SOCKET_PROTOCOL = "graphql-transport-ws";

    private static final String GRAPHIQL = "/io/vertx/ext/web/handler/graphiql";
    private static final String RESPONSE_TYPE = "application/graphql-response+json";

    private static final String RESULT = "The result, the errors, or both.";

    private final Bus bus;
    private final SocketRegistry socketRegistry;
    private final GraphQlLimits limits;
    private final CatalogFollower catalogs;
    private final BundledFiles graphiql;
    private @Nullable GraphQlOperations operations;

    record GraphQlResult(
            @OrNull @Nullable ObjectNode data, @Nullable List<GraphQlProblem> errors) {}

    @OtherKeys
    record GraphQlProblem(
            String message,
            @Nullable List<String> path,
            @Nullable ObjectNode extensions) {}

    public GraphQlRoutes(Bus bus, Settings settings, SocketRegistry socketRegistry) {
        this.socketRegistry = socketRegistry;
        this.bus = bus;
        this.limits = GraphQlLimits.from(settings);
        this.catalogs = new CatalogFollower(bus);
        this.graphiql = new BundledFiles(bus.vertx(), () -> GRAPHIQL);
    }

    public void mount(Routes routes) {
        catalogs.start();
        routes.post("/graphql", BY_RULES, "Run a GraphQL operation")

                // The store of a replica refuses a mutation.
                .onReplica(OnReplica.ANSWER)
                .accepts(GraphQlRequest.GraphQlOperation.class)
                .responds(200, GraphQlResult.class, RESULT)
                .refusesWith(GraphQlResult.class, RESULT)
                .handle(exchange -> answer(exchange, () -> GraphQlRequest.fromBody(exchange)));
        routes.get("/graphql", BY_RULES, "Run a GraphQL query, open GraphiQL, or open a WebSocket")
                .streaming()
                .parameters(GraphQlRequest.QUERY, GraphQlRequest.OPERATION_NAME, GraphQlRequest.VARIABLES)
                .responds(200, GraphQlResult.class, RESULT)
                .refusesWith(GraphQlResult.class, RESULT)
                .handle(this::get);
        routes.get("/graphql-schema", BY_RULES, "Get the GraphQL schema")
                .responds(200, Payload.text("The schema in GraphQL's definition language."))
                .handle(this::schema);
        routes.get("/graphiql/:folder/:file", PUBLIC, "Get a file of GraphiQL")
                .handle(exchange -> graphiql.asset(exchange.path("folder") + "/" + exchange.path("file")));
    }

    private Future<Reply> get(Exchange exchange) {
        if (exchange.context().request().canUpgradeToWebSocket()) {
            return socketRegistry.upgrade(
                    exchange, socket -> new GraphQlSocket(bus, limits, operations(), exchange, socket).listen());
        }
        exchange.context().request().resume();
        if (exchange.parameters().text(GraphQlRequest.QUERY) != null && !accepts(exchange, "text/html")) {
            return answer(exchange, () -> GraphQlRequest.fromUrl(exchange, limits.general()));
        }
        return graphiql.page(
                "index.html",
                page -> page.replace("\"./favicon.ico\"", "\"data:,\"")
                        .replace("\"./", "\"/graphiql/")
                        .replace("__VERTX_GRAPHIQL_CONFIG__", "{\"graphQLWSEnabled\":false}"));
    }

    private Future<Reply> schema(Exchange exchange) {
        return operations()
                .definitionLanguage(exchange.scope())
                .map(text -> Reply.content("text/plain; charset=utf-8", text.getBytes(UTF_8)));
    }

    /** Clients that know only {@code application/json} expect a 200 even when their document is refused. */
    private Future<Reply> answer(Exchange exchange, Supplier<GraphQlRequest> reader) {
        boolean modern = accepts(exchange, RESPONSE_TYPE);
        Future<GraphQlRequest> read = Future.succeededFuture().map(_ -> reader.get());
        return read.compose(request -> operations().execute(request, exchange))
                .map(Reply::rendered)
                .otherwise(failure -> refused(PlinthException.from(failure), read.succeeded() && !modern))
                .map(reply -> modern ? reply.withHeader("content-type", RESPONSE_TYPE + "; charset=utf-8") : reply);
    }

    private static Reply refused(PlinthException refusal, boolean invalidIsOk) {
        if (refusal.status() == 400 && invalidIsOk) {
            return Reply.ok(GraphQlErrors.response(refusal));
        }
        Reply reply = ErrorReplies.reply(refusal, GraphQlErrors.response(refusal));
        return refusal.status() == 405 ? reply.withHeader("allow", "POST") : reply;
    }

    private static boolean accepts(Exchange exchange, String type) {
        return requireNonNullElse(exchange.header("accept"), "").contains(type);
    }

    /** Made on first use, so that a server starts without loading any of GraphQL. */
    private GraphQlOperations operations() {
        if (operations == null) {
            operations = new GraphQlOperations(bus, catalogs, limits);
        }
        return operations;
    }
}
