package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cross-origin requests and request rate limits. */
class FrontDoorTest {
    private static final String APP = "https://app.example.com";

    @Test
    void anyOriginMayCallByDefaultAndReadsErrorsToo() {
        Client page = TestServer.shared().anonymous().withHeader("Origin", APP);
        Response preflight = preflight(page).expect(204);
        assertThat(preflight.header("access-control-allow-headers")).contains("authorization,x-dbname");
        assertThat(preflight.header("access-control-allow-methods").orElseThrow())
                .contains("PATCH");
        for (Response response : List.of(
                preflight,
                page.get("/api/me").expect(401),
                page.get("/api/no_such_table/%2E%2E").expect(404),
                page.get("/no/such/route/at/all").expect(404))) {
            assertThat(response.header("access-control-allow-origin")).contains("*");
            assertThat(response.header("access-control-allow-credentials")).isEmpty();
        }
    }

    @Test
    void onlyListedOriginsMayCall() {
        try (TestServer server = TestServer.create()
                .with("ALLOWED_ORIGINS", "https://App.example.com:443/, http://localhost:3000")
                .start()) {
            assertThat(preflight(server.anonymous().withHeader("Origin", APP))
                            .expect(204)
                            .header("access-control-allow-origin"))
                    .contains(APP);
            for (String origin : List.of(APP + ".other.example", "http://app.example.com", "null")) {
                Client page = server.anonymous().withHeader("Origin", origin);
                preflight(page).expectError(403, "FORBIDDEN", "ALLOWED_ORIGINS");
                assertThat(page.get("/health").header("access-control-allow-origin"))
                        .isEmpty();
                assertThat(page.get("/health").header("vary")).contains("origin");
            }
        }
    }

    @Test
    void limitsEachUserAndEachAnonymousAddress() {
        try (TestServer server = TestServer.create()
                .with("RATE_LIMIT_PER_USER", "3")
                .with("RATE_LIMIT_PER_ADDRESS", "5")
                .start()) {
            Client admin = server.admin();
            Client busy = server.newUser().client();
            Client quiet = server.newUser().client();
            assertThat(Calls.atOnce(5, _ -> busy.get("/api/me")))
                    .extracting(Response::status)
                    .containsExactlyInAnyOrder(200, 200, 200, 429, 429);
            Response refused = busy.patch("/api/me", "{}").expectError(429, "RATE_LIMITED", "RATE_LIMIT_PER_USER");
            assertThat(Integer.parseInt(refused.header("retry-after").orElseThrow()))
                    .isBetween(1, 60);
            quiet.get("/api/me").expect(200);

            IntFunction<Response> disguised = index -> server.anonymous()
                    .withToken("made-up-" + index)
                    .withHeader("X-Forwarded-For", "203.0.113." + index)
                    .get("/api/me");
            assertThat(Calls.atOnce(4, disguised))
                    .extracting(Response::status)
                    .containsExactlyInAnyOrder(401, 401, 429, 429);
            server.anonymous().get("/ready").expect(200);
            assertThat(Calls.atOnce(6, _ -> admin.get("/api/me")))
                    .extracting(Response::status)
                    .containsOnly(200);
        }
    }

    @ParameterizedTest
    @CsvSource({"ALLOWED_ORIGINS, app.example.com", "TRUSTED_PROXIES, 10.0.0.0/33"})
    void aBadSettingIsNamed(String setting, String value) {
        assertThatThrownBy(() -> TestServer.create().with(setting, value).start())
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(setting);
    }

    private static Response preflight(Client page) {
        return page.withHeader("Access-Control-Request-Method", "PATCH")
                .withHeader("Access-Control-Request-Headers", "authorization,x-dbname")
                .send("OPTIONS", "/api/me");
    }
}
