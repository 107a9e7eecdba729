package dev.plinth.gateway.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.Gateway;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.junit5.VertxExtension;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a gateway with no service behind it. */
@ExtendWith(VertxExtension.class)
class CrossOriginTest {
    private static final String ALLOW_ORIGIN = "access-control-allow-origin";
    private static final String APP = "https://app.example.com";
    private static final String PAGE = "/openapi.html";

    private HttpClient client;

    @ParameterizedTest
    @ValueSource(strings = {APP, "http://localhost:3000"})
    void byDefaultASiteReadsEveryAnswerAndItsHeaders(String origin, Vertx vertx) {
        deploy(vertx, "*");

        for (String path : List.of(PAGE, "/no/such/route", "/api/%zz")) {
            MultiMap headers = get(path, origin).headers();
            assertThat(headers.get(ALLOW_ORIGIN)).as(path).isEqualTo("*");
            assertThat(headers.get("access-control-expose-headers")).isEqualTo("*");
            assertThat(headers.names()).doesNotContain("vary", "access-control-allow-credentials");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"capacitor://localhost", "http://my_app:3000", "http://[::1]:3000", "null"})
    void byDefaultAnOriginOfAnyFormMayCall(String origin, Vertx vertx) {
        deploy(vertx, "*");

        assertThat(preflight(origin).getHeader(ALLOW_ORIGIN)).isIn("*", origin);
        assertThat(get(PAGE, origin).getHeader(ALLOW_ORIGIN)).isIn("*", origin);
    }

    @ParameterizedTest
    @ValueSource(strings = {APP, "tauri://localhost"})
    void aListedOriginGetsWhatItAsksFor(String origin, Vertx vertx) {
        deploy(vertx, origin);

        HttpClientResponse permit = preflight(origin);
        assertThat(permit.statusCode()).isEqualTo(204);
        assertThat(permit.getHeader(ALLOW_ORIGIN)).isEqualTo(origin);
        assertThat(permit.getHeader("access-control-allow-methods").split(", ?", -1))
                .containsExactlyInAnyOrder("GET", "POST", "PUT", "PATCH", "DELETE");
        assertThat(permit.getHeader("access-control-allow-headers")).isEqualTo("authorization,x-dbname");
        assertThat(permit.getHeader("access-control-max-age")).isEqualTo("7200");
        assertThat(get(PAGE, origin).getHeader(ALLOW_ORIGIN)).isEqualTo(origin);
    }

    /** The console's own requests are among these, since a browser sends its origin with a POST. */
    @Test
    void anUnlistedOriginIsAnsweredWithoutPermissionToRead(Vertx vertx) {
        deploy(vertx, APP);

        HttpClientResponse answer = get(PAGE, "https://app-example.com");
        assertThat(answer.statusCode()).isEqualTo(200);
        assertThat(answer.getHeader(ALLOW_ORIGIN)).isNull();
        assertThat(preflight("https://app-example.com").statusCode()).isEqualTo(403);
    }

    @Test
    void withAListEveryAnswerVariesByOrigin(Vertx vertx) {
        deploy(vertx, APP);

        assertThat(List.of(get(PAGE, APP), get(PAGE, "null"), send(new RequestOptions().setURI(PAGE))))
                .allSatisfy(
                        answer -> assertThat(answer.headers().getAll("vary")).containsExactly("origin"));
    }

    private void deploy(Vertx vertx, String allowedOrigins) {
        Bus bus = new Bus(
                vertx, new Node("a", "a", "a", List.of(), "1", Instant.EPOCH, Node.Phase.READY), Clock.systemUTC());
        Settings settings = new Settings(Map.of("SERVER_PORT", "0", "ALLOWED_ORIGINS", allowedOrigins));
        Gateway.Address address = Gateway.deploy(bus, settings, 1).await().address();
        client = vertx.createHttpClient(
                new HttpClientOptions().setDefaultHost(address.host()).setDefaultPort(address.port()));
    }

    private HttpClientResponse get(String path, String origin) {
        return send(new RequestOptions().setURI(path).putHeader("origin", origin));
    }

    private HttpClientResponse preflight(String origin) {
        return send(new RequestOptions()
                .setMethod(HttpMethod.OPTIONS)
                .setURI("/api/me")
                .putHeader("origin", origin)
                .putHeader("access-control-request-method", "PATCH")
                .putHeader("access-control-request-headers", "authorization,x-dbname"));
    }

    private HttpClientResponse send(RequestOptions options) {
        return client.request(options)
                .compose(
                        request -> request.send().compose(answer -> answer.end().map(answer)))
                .await();
    }
}
