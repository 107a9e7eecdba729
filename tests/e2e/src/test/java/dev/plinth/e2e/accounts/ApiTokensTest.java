package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApiTokensTest {
    private static final String TOKENS = "/api/auth/tokens";

    private final TestServer server = TestServer.shared();
    private final User user = server.newUser();

    @Test
    void actsAsItsAccountUntilRevokedAndIsKeptOnlyAsADigest() {
        JsonNode created = user.client()
                .post(TOKENS, Map.of("name", "deploy", "expiresIn", "30d"))
                .expect(201)
                .json();
        String token = created.path("token").asText();
        Client script = server.anonymous().withToken(token);
        assertThat(Instant.parse(created.path("expiresAt").asText()))
                .isAfter(Instant.now().plus(Duration.ofDays(29)));
        assertThat(script.get("/api/me").at("/id").asText()).isEqualTo(user.id());
        assertThat(user.client().get(TOKENS).text()).contains("deploy").doesNotContain(token);
        assertThat(server.stored().rows("auth_api_token").toString())
                .contains("deploy")
                .doesNotContain(token);

        String path = TOKENS + "/" + created.path("id").asText();
        server.newUser().client().delete(path).expect(404);
        user.client().delete(path).expect(204);
        script.get("/api/me").expectError(401, "INVALID_TOKEN");
    }

    @Test
    void cannotMakeItselfAnotherWayIn() {
        Client script = Calls.withNewApiToken(user);
        script.post(TOKENS, Map.of("name", "second")).expect(403);
        script.patch("/api/me", Map.of("password", "another password", "currentPassword", user.password()))
                .expect(403);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{}",
                "{\"name\":\" \"}",
                "{\"name\":\"a\\u0000\"}",
                "{\"name\":\"a\",\"expiresIn\":\"never\"}",
                "{\"name\":\"a\",\"expiresIn\":\"999999999d\"}",
                "{\"name\":\"a\",\"scope\":\"read\"}"
            })
    void refusesBadInput(String body) {
        user.client().post(TOKENS, body).expect(400);
    }
}
