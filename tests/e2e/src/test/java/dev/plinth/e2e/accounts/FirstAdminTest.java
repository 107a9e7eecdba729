package dev.plinth.e2e.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class FirstAdminTest {
    private static final String INIT = "/api/admins/init";
    private static final Map<String, String> ADMIN =
            Map.of("email", "first@example.com", "password", TestServer.PASSWORD);

    @Test
    void aStrangerNeedsTheTokenFromTheLog() throws IOException {
        try (TestServer server =
                TestServer.create().withoutAdmin().inOwnProcess().start()) {
            Client local = server.anonymous();
            Client relayed = local.withHeader("X-Forwarded-For", "203.0.113.9");
            for (Client stranger : List.of(
                    relayed,
                    relayed.withHeader("x-setup-token", "guess"),
                    local.withHeader("Forwarded", "for=203.0.113.9"),
                    local.withHeader("X-Real-IP", "203.0.113.9"),
                    local.withHeader("Origin", "https://other.example"),
                    local.withHeader("Origin", "http://localhost:1"),
                    local.withHeader("Origin", "null"))) {
                stranger.post(INIT, ADMIN).expectError(403, "FORBIDDEN", "x-setup-token", "log");
            }
            assertThat(postUnderHost(server, "rebound.example")).startsWith("HTTP/1.1 403");

            Matcher printed = Pattern.compile("Setup token: (\\w+)")
                    .matcher(server.process().output());
            assertThat(printed.find()).isTrue();
            Client operator = relayed.withHeader("x-setup-token", printed.group(1));
            assertThat(operator.post(INIT, ADMIN)
                            .expect(201)
                            .at("/user/isAdmin")
                            .asBoolean())
                    .isTrue();
            operator.post(INIT, ADMIN).expectError(403, "FORBIDDEN", "already");
            assertThat(server.process().output()).doesNotContain(TestServer.PASSWORD);
        }
    }

    @Test
    void onlyOneOfManyLocalRequestsMakesAnAdmin() {
        try (TestServer server = TestServer.create()
                .withoutAdmin()
                .with("ALLOW_REGISTRATION", "false")
                .start()) {
            Client page = server.anonymous().withHeader("Origin", server.url().toString());
            assertThat(page.get("/installer")
                            .expect(200)
                            .header("content-security-policy")
                            .orElseThrow())
                    .contains("default-src 'none'");
            assertThat(page.get("/api/auth/methods").at("/needsFirstAdmin").asBoolean())
                    .isTrue();
            Calls.register(page, Calls.newEmail()).expectError(403, "FORBIDDEN", "turned off");
            page.post(INIT, Map.of("email", Calls.newEmail(), "password", "short"))
                    .expect(400);

            assertThat(Calls.atOnce(
                            5,
                            _ -> page.post(INIT, Map.of("email", Calls.newEmail(), "password", TestServer.PASSWORD))))
                    .extracting(Response::status)
                    .containsExactlyInAnyOrder(201, 403, 403, 403, 403);
            assertThat(page.get("/api/auth/methods").at("/needsFirstAdmin").asBoolean())
                    .isFalse();
        }
    }

    @Test
    void theSettingsNeitherPromoteAnAccountNorResetAnAdmin() {
        try (TestServer server = TestServer.create().withoutAdmin().start()) {
            User early = server.newUser();
            server.with("ADMIN_EMAIL", early.email()).with("ADMIN_PASSWORD", "the first password");
            assertThatThrownBy(server::restart)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContaining("ADMIN_EMAIL");

            server.with("ADMIN_EMAIL", TestServer.ADMIN_EMAIL).restart();
            server.with("ADMIN_PASSWORD", "a later password").restart();
            server.login(TestServer.ADMIN_EMAIL, "the first password");
            assertThat(early.client().get("/api/me").ok().path("isAdmin").asBoolean())
                    .isFalse();
        }
    }

    /** The JDK's client does not let a request choose its Host. */
    private static String postUnderHost(TestServer server, String host) throws IOException {
        String body = Json.tree(ADMIN).toString();
        try (Socket socket = new Socket(server.url().getHost(), server.url().getPort())) {
            socket.getOutputStream()
                    .write(("POST " + INIT + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\nContent-Length: "
                                    + body.length() + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
