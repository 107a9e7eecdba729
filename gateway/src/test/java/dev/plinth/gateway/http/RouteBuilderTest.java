package dev.plinth.gateway.http;

import static dev.plinth.gateway.http.OnReplica.FORWARD;
import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static dev.plinth.gateway.http.Route.Audience.SIGNED_IN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.connection.ConnectionLimits;
import dev.plinth.gateway.connection.Connections;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.ext.web.Router;
import io.vertx.junit5.VertxExtension;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(VertxExtension.class)
class RouteBuilderTest {
    private Routes routes;
    private HttpClient client;

    record Greeting(
            String name,
            @Range(min = 1, max = 3) @Default("1") int times) {}

    record Greeted(String text, @Nullable String absent) {}

    private record Answer(int status, String cacheControl, String body) {
        String code() {
            return Json.read(body).path("code").asText();
        }
    }

    @BeforeEach
    void listen(Vertx vertx) {
        Router router = Router.router(vertx);
        routes = TestRoutes.on(vertx, router);
        HttpServerOptions options = new HttpServerOptions().setHttp2ClearTextEnabled(false);
        int port = vertx.createHttpServer(options)
                .connectionHandler(
                        new Connections(vertx, ConnectionLimits.from(new Settings(Map.of())), options.getHttp1Config()))
                .requestHandler(Connections.before(router))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        client = vertx.createHttpClient(
                new HttpClientOptions().setDefaultHost("127.0.0.1").setDefaultPort(port));
    }

    @Test
    void aHandlerTakesAndGivesRecords() {
        routes.post("/greet", PUBLIC, "Greet")
                .uncached()
                .body(Greeting.class)
                .reply(201, Greeted.class, "The greeting.")
                .handle((_, body) ->
                        Future.succeededFuture(new Greeted(body.name().repeat(body.times()), null)));

        assertThat(post("/greet", null, "{\"name\": \"ab\", \"times\": 2}"))
                .isEqualTo(new Answer(201, "no-store", "{\"text\":\"abab\"}"));
        assertThat(post("/greet", null, "").code()).isEqualTo("INVALID_VALUE");
        assertThat(post("/greet", null, "[]").code()).isEqualTo("INVALID_REQUEST");
        assertThat(post("/greet", null, "{\"nmae\": \"ab\"}").code()).isEqualTo("UNKNOWN_FIELD");
    }

    @ParameterizedTest
    @CsvSource({"PUBLIC, 400, 400, 400", "BY_RULES, 400, 400, 400", "SIGNED_IN, 401, 400, 400", "ADMINS, 401, 403, 400"
    })
    void theAudienceIsCheckedBeforeTheBodyIsParsed(Route.Audience audience, int anonymous, int user, int admin) {
        routes.post("/greet", audience, "Greet")
                .body(Greeting.class)
                .noContent()
                .handle((_, _) -> Future.succeededFuture(Nothing.NOTHING));

        assertThat(Stream.of(null, "user", "admin")
                        .map(caller -> post("/greet", caller, "{").status()))
                .containsExactly(anonymous, user, admin);
        assertThat(post("/greet", "admin", "{\"name\": \"a\"}")).isEqualTo(new Answer(204, null, ""));
    }

    @Test
    void aRouteMayRenderEveryRefusalItself() {
        routes.post("/greet", SIGNED_IN, "Greet")
                .body(Greeting.class)
                .noContent()
                .errorReply((_, refusal) -> Reply.json(refusal.status(), List.of(refusal.code())))
                .handle((_, _) -> Future.failedFuture(ErrorCode.CONFLICT.because("Taken.")));

        assertThat(post("/greet", null, "{}").body()).isEqualTo("[\"UNAUTHENTICATED\"]");
        assertThat(post("/greet", "user", "{}").body()).isEqualTo("[\"INVALID_VALUE\"]");
        assertThat(post("/greet", "user", "{\"name\": \"a\"}").body()).isEqualTo("[\"CONFLICT\"]");
    }

    @Test
    void policyFollowsFromTheDeclarationAndNotFromThePath() {
        Stream.of(
                        routes.get("/api/auth/a", ADMINS, "Read"),
                        routes.post("/api/realtime/b", ADMINS, "Write"),
                        routes.post("/c", ADMINS, "Read by post").onlyReads(),
                        routes.post("/d", PUBLIC, "Sign in").onReplica(FORWARD),
                        routes.post("/e/:table", BY_RULES, "Write to a table"))
                .forEach(route -> route.handle(_ -> Future.succeededFuture(Reply.noContent())));

        assertThat(routes.added())
                .extracting(route ->
                        route.onReplica() + " " + route.audit().getClass().getSimpleName())
                .containsExactly(
                        "ANSWER None", "REFUSE AdminRequest", "ANSWER None", "FORWARD None", "REFUSE AccountWrites");
    }

    private Answer post(String path, String caller, String body) {
        return client.request(HttpMethod.POST, path)
                .compose(request -> (caller == null ? request : request.putHeader("x-as", caller))
                        .send(body)
                        .compose(response -> response.body()
                                .map(bytes -> new Answer(
                                        response.statusCode(), response.getHeader("cache-control"), bytes.toString()))))
                .await();
    }
}
