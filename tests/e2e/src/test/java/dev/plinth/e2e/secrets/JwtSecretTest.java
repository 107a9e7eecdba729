package dev.plinth.e2e.secrets;

import static dev.plinth.e2e.secrets.Vault.NEW;
import static dev.plinth.e2e.secrets.Vault.OLD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.replica.ReplicaTokens;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JwtSecretTest {
    @Test
    void whatTheGeneratedSecretSignedWorksUntilItIsRemoved() throws IOException {
        try (TestServer server =
                TestServer.create().with("REFRESH_TOKEN_TTL", "2d").start()) {
            Client anonymous = server.anonymous();
            Client admin = server.admin();
            JsonNode session = anonymous
                    .post("/api/auth/login", Map.of("email", TestServer.ADMIN_EMAIL, "password", TestServer.PASSWORD))
                    .ok();
            String generated = Files.readString(server.dataDirectory().resolve("jwt-secret"))
                    .strip();

            server.with("JWT_SECRET", NEW)
                    .with("JWT_SECRET_PREVIOUS", generated)
                    .restart();
            JsonNode status = Vault.status(admin).path("jwtSecret");
            assertThat(status.path("previousNeeded").booleanValue()).isTrue();
            Instant inTwoDays = Instant.now().plus(Duration.ofDays(2));
            assertThat(Instant.parse(status.path("previousNeededUntil").asText()))
                    .isBetween(inTwoDays.minusSeconds(600), inTwoDays.plusSeconds(600));
            JsonNode refreshed = anonymous
                    .post("/api/auth/refresh-token", Map.of("refreshToken", session.path("refreshToken")))
                    .ok();
            server.newUser().client().get("/api/admin/secrets").expect(403);

            server.with("JWT_SECRET_PREVIOUS", "").restart();
            admin.get("/api/me").expect(401);
            JsonNode after = Vault.status(
                    anonymous.withToken(refreshed.path("accessToken").asText()));
            assertThat(after.at("/jwtSecret/previousNeeded").booleanValue()).isFalse();
            anonymous
                    .post("/api/auth/refresh-token", Map.of("refreshToken", refreshed.path("refreshToken")))
                    .ok();
        }
    }

    @Test
    void aReplicaIsAdmittedUnderEitherSecret() {
        String token = ReplicaTokens.issue(OLD, Instant.now());

        ReplicaTokens.require(List.of(NEW, OLD), token, Instant.now());

        assertThatThrownBy(() -> ReplicaTokens.require(List.of(NEW), token, Instant.now()))
                .hasMessageContaining("JWT_SECRET");
    }
}
