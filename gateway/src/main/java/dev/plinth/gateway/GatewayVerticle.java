package dev.plinth.gateway;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.gateway.auth.AuditTrail;
import dev.plinth.gateway.auth.AuthRoutes;
import dev.plinth.gateway.auth.BearerAuthenticator;
import dev.plinth.gateway.connection.Connections;
import dev.plinth.gateway.files.FileRoutes;
import dev.plinth.gateway.functions.FunctionRoutes;
import dev.plinth.gateway.graphql.GraphQlRoutes;
import dev.plinth.gateway.health.HealthRoutes;
import dev.plinth.gateway.health.MetricsRoute;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.jobs.JobRoutes;
import dev.plinth.gateway.openapi.OpenApiRoutes;
import dev.plinth.gateway.pages.ConsoleRoutes;
import dev.plinth.gateway.realtime.RealtimeRoutes;
import dev.plinth.gateway.realtime.SocketRegistry;
import dev.plinth.gateway.records.BatchRoute;
import dev.plinth.gateway.records.HiddenRoutes;
import dev.plinth.gateway.records.ListRoutes;
import dev.plinth.gateway.records.RecordRoutes;
import dev.plinth.gateway.replica.ReplicaPolicy;
import dev.plinth.gateway.replica.ReplicaRoutes;
import dev.plinth.gateway.schema.SchemaRoutes;
import dev.plinth.gateway.search.ClusterRoutes;
import dev.plinth.gateway.search.ComparisonRoutes;
import dev.plinth.gateway.search.IndexRoutes;
import dev.plinth.gateway.search.OpenAiEmbeddings;
import dev.plinth.gateway.search.SearchRoutes;
import dev.plinth.gateway.secrets.ScriptSecretRoutes;
import dev.plinth.gateway.secrets.SecretsRoute;
import dev.plinth.gateway.transfer.ExportRoute;
import dev.plinth.gateway.transfer.ImportRoute;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.VerticleBase;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One HTTP server on one event loop. The order of the routes here is the order in which they are tried. */
final class GatewayVerticle extends VerticleBase {
    /** Room for a filter with the longest list of integers that the default limits allow. */
    private static final int LONGEST_REQUEST_LINE = 256 * 1024;

    private static final int IDLE_SECONDS = 900;
    private static final Duration DRAIN_TIME = Duration.ofSeconds(10);

    private final Bus bus;
    private final Settings settings;
    private final Gateway.Address address;
    private final GatewayResources resources;
    private final AtomicInteger boundPort;
    private final SocketRegistry socketRegistry;
    private @Nullable HttpServer server;
    private List<Route> mounted = List.of();

    GatewayVerticle(
            Bus bus, Settings settings, Gateway.Address address, GatewayResources resources, AtomicInteger boundPort) {
        this.bus = bus;
        this.settings = settings;
        this.address = address;
        this.resources = resources;
        this.boundPort = boundPort;
        this.socketRegistry = new SocketRegistry(bus, resources.sockets(), resources.crossOrigin());
    }

    @Override
    public Future<?> start() {
        Router router = Router.router(vertx);
        resources.crossOrigin().mount(router);
        Optional<ReplicaPolicy> replica =
                resources.heartbeat().map(heartbeat -> new ReplicaPolicy(bus, heartbeat.replica()));
        BearerAuthenticator callers = new BearerAuthenticator(
                bus, replica.isPresent() ? replica.get()::verify : token -> bus.call(IdentityContract.VERIFY, token));
        mount(new Routes(
                router,
                Telemetry.of(vertx),
                resources.rateLimits().around(callers),
                replica.isPresent() ? replica.get() : new AuditTrail(bus),
                resources.proxies(),
                resources.bodies()));
        return Future.all(callers.start(), socketRegistry.start())
                .compose(
                        _ -> listen(replica.map(policy -> policy.before(router)).orElse(router)));
    }

    /** Requests under way get time to finish. */
    @Override
    public Future<?> stop() {
        socketRegistry.closeAll();
        return server == null
                ? Future.succeededFuture()
                : server.shutdown(DRAIN_TIME.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void mount(Routes routes) {
        Limits limits = Limits.from(settings);
        HiddenRoutes hiddenRoutes = new HiddenRoutes(bus);
        RecordRoutes records = new RecordRoutes(bus, limits, hiddenRoutes);
        ListRoutes lists = new ListRoutes(bus, limits);
        records.mountCollectionStyle(routes);
        lists.mountCollectionStyle(routes);
        new BatchRoute(bus, limits, hiddenRoutes).mount(routes);
        new HealthRoutes(bus).mount(routes);
        new MetricsRoute(bus, resources.sockets().open()::get).mount(routes);
        new SecretsRoute(bus).mount(routes);
        new ScriptSecretRoutes(bus).mount(routes);
        new ReplicaRoutes(bus, settings, resources.heartbeat()).mount(routes);
        new RealtimeRoutes(bus, limits, socketRegistry).mount(routes);
        new AuthRoutes(bus, settings).mount(routes);
        new SchemaRoutes(bus).mount(routes);
        new ImportRoute(bus, settings).mount(routes);
        new ExportRoute(bus, settings).mount(routes);
        new GraphQlRoutes(bus, settings, socketRegistry).mount(routes);
        new OpenApiRoutes(bus, settings).mount(routes);
        new ConsoleRoutes(vertx).mount(routes);
        new SearchRoutes(bus, limits).mount(routes);
        new IndexRoutes(bus, settings).mount(routes);
        new OpenAiEmbeddings(bus).mount(routes);
        new ComparisonRoutes(bus, limits).mount(routes);
        new ClusterRoutes(bus, limits).mount(routes);
        new FileRoutes(bus, settings).mount(routes);
        new JobRoutes(bus, settings, socketRegistry).mount(routes);
        new FunctionRoutes(bus, settings).mount(routes);
        hiddenRoutes.behind(routes.added());
        records.mountShortStyle(routes);
        lists.mountShortStyle(routes);
        mounted = routes.added();
    }

    /** Empty until it has started. */
    List<Route> mounted() {
        return mounted;
    }

    private Future<?> listen(Handler<HttpServerRequest> handler) {
        HttpServerOptions options = new HttpServerOptions()
                .setMaxInitialLineLength(LONGEST_REQUEST_LINE)
                .setHttp2ClearTextEnabled(false)
                .setHandle100ContinueAutomatically(true)
                .addWebSocketSubProtocol(GraphQlRoutes.SOCKET_PROTOCOL)
                .setMaxWebSocketFrameSize(LONGEST_REQUEST_LINE)
                .setMaxWebSocketMessageSize(LONGEST_REQUEST_LINE)
                // A compressor for each socket would cost far more memory than the socket.
                .setPerMessageWebSocketCompressionSupported(false)
                .setPerFrameWebSocketCompressionSupported(false)
                .setIdleTimeout(IDLE_SECONDS);
        // To Vert.x, -1 is a free port that every instance shares.
        int port = address.port() == 0 ? -1 : address.port();
        return vertx.createHttpServer(options)
                .connectionHandler(new Connections(vertx, resources.connections(), options.getHttp1Config()))
                .requestHandler(Connections.before(handler))
                .invalidRequestHandler(Connections.before(ErrorReplies::sendUnreadable))
                .listen(port, address.host())
                .onSuccess(listening -> {
                    server = listening;
                    boundPort.set(listening.actualPort());
                });
    }
}
