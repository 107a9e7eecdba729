package dev.plinth.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.testkit.TestBus;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The codes and texts with which bodies were refused in the last release. No service runs, so none is reached. */
class ReleasedRefusalsTest {
    private static Vertx vertx;
    private static HttpClient client;

    @BeforeAll
    static void deploy() {
        vertx = Vertx.vertx();
        Bus bus = TestBus.on(vertx, Clock.systemUTC());
        bus.serve(
                        IdentityContract.VERIFY,
                        _ -> Future.succeededFuture(new IdentityContract.Identity(
                                new Caller.Account("1", true, Json.object(), "", false), Instant.MAX)))
                .await();
        Gateway.Address address = Gateway.deploy(bus, new Settings(Map.of("SERVER_PORT", "0")), 1)
                .await()
                .address();
        client = vertx.createHttpClient(
                new HttpClientOptions().setDefaultHost(address.host()).setDefaultPort(address.port()));
    }

    @AfterAll
    static void close() {
        vertx.close().await();
    }

    @ParameterizedTest
    @CsvFileSource(
            resources = "/released-refusals.txt",
            delimiter = '|',
            quoteCharacter = '`',
            maxCharsPerColumn = 1_000)
    void aBodyIsRefusedAsItWas(String route, String body, String code, String field, String message) {
        String[] parts = route.split(" ", 2);
        Buffer answer = client.request(HttpMethod.valueOf(parts[0]), parts[1])
                .compose(request -> request.putHeader("authorization", "Bearer admin")
                        .send(body == null ? "" : body)
                        .compose(HttpClientResponse::body))
                .await();

        JsonNode refusal = Json.read(answer.toString());
        assertThat(refusal.path("message").asText()).isEqualTo(message);
        assertThat(refusal.path("code").asText()).isEqualTo(code);
        assertThat(refusal.at("/details/field").textValue()).isEqualTo(field);
    }
}
