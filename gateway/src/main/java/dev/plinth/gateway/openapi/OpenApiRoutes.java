package dev.plinth.gateway.openapi;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.BlockingExecutor;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.pages.BundledFiles;
import dev.plinth.gateway.visibility.VisibilityKey;
import dev.plinth.gateway.visibility.VisibilityKeys;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.function.UnaryOperator;

/** The OpenAPI document, and Swagger UI to try it in. */
public final class OpenApiRoutes {
    private static final String RESOURCES = "/dev/plinth/gateway/openapi";

    private static final long MOST_CACHED_BYTES = 8L << 20;

    private final Vertx vertx;
    private final Clock clock;
    private final BlockingExecutor blocking;
    private final Limits limits;
    private final CatalogFollower catalogs;
    private final VisibilityKeys visibilityKeys = new VisibilityKeys();
    private final Cache<VisibilityKey, byte[]> documents = Caffeine.newBuilder()
            .maximumWeight(MOST_CACHED_BYTES)
            .weigher((VisibilityKey _, byte[] document) -> document.length)
            .expireAfterAccess(Duration.ofMinutes(5))
            .build();

    public OpenApiRoutes(Bus bus, Settings settings) {
        this.vertx = bus.vertx();
        this.clock = bus.clock();
        this.blocking = new BlockingExecutor(vertx);
        this.limits = Limits.from(settings);
        this.catalogs = new CatalogFollower(bus);
    }

    public void mount(Routes routes) {
        catalogs.start();
        for (String path : List.of("/openapi.json", "/api/openapi.json")) {
            routes.get(path, BY_RULES, "Get the OpenAPI document")
                    .responds(200, Shape.ANY_OBJECT, "This document.")
                    .handle(exchange -> document(exchange, routes));
        }
        BundledFiles own = new BundledFiles(vertx, () -> RESOURCES);
        BundledFiles swagger = new BundledFiles(vertx, OpenApiRoutes::swaggerFolder);
        routes.get("/openapi.html", PUBLIC, "Open the page that tries this API")
                .handle(_ -> own.page("openapi.html", UnaryOperator.identity()));
        routes.get("/openapi/:file", PUBLIC, "Get a file of Swagger UI")
                .handle(exchange -> swagger.asset(exchange.path("file")));
    }

    private Future<Reply> document(Exchange exchange, Routes routes) {
        String database = exchange.scope().database();
        List<Route> mounted = routes.added();
        return catalogs.with(catalog -> {
                    Access access = new Access(catalog, exchange.caller(), limits, clock.instant());
                    VisibilityKey visibility = visibilityKeys.of(access, database);
                    return blocking.run(() -> documents.get(visibility, _ -> render(access, database, mounted)));
                })
                .map(json -> Reply.rendered(200, json));
    }

    private static byte[] render(Access access, String database, List<Route> routes) {
        return Json.bytes(new OpenApiDocument(access, database).write(routes));
    }

    /** A WebJar keeps its files under its version. */
    private static String swaggerFolder() {
        Properties jar = new Properties();
        try {
            jar.load(new ByteArrayInputStream(
                    BundledFiles.read("/META-INF/maven/org.webjars/swagger-ui/pom.properties")));
        } catch (IOException corrupt) {
            throw new UncheckedIOException(corrupt);
        }
        return "/META-INF/resources/webjars/swagger-ui/" + jar.getProperty("version");
    }
}
