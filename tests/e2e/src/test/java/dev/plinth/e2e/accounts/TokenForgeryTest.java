package dev.plinth.e2e.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.TestServer;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** Signs tokens by hand, each with one thing wrong. */
class TokenForgeryTest {
    private static final String SECRET = "the secret of this test, 32 bytes or more";
    private static final String HEADER = "{\"typ\":\"JWT\",\"alg\":\"HS256\"}";

    @Test
    void onlyOurOwnLiveAccessTokenIsAccepted() throws GeneralSecurityException {
        try (TestServer server = TestServer.create().with("JWT_SECRET", SECRET).start()) {
            JsonNode session =
                    Calls.register(server.anonymous(), Calls.newEmail()).ok();
            String genuine = session.path("accessToken").asText();
            ObjectNode claims = Json.read(Base64.getUrlDecoder().decode(genuine.split("\\.", -1)[1]), ObjectNode.class);
            server.anonymous().withToken(sign(claims, SECRET)).get("/api/me").expect(200);

            long past = Instant.now().getEpochSecond() - 1;
            server.anonymous()
                    .withToken(sign(claims.deepCopy().put("exp", past), SECRET))
                    .get("/api/me")
                    .expectError(401, "INVALID_TOKEN", "expired");
            String unsigned = encode("{\"alg\":\"none\"}") + "." + encode(claims.toString());
            for (String token : List.of(
                    unsigned,
                    unsigned + ".",
                    genuine.substring(0, genuine.lastIndexOf('.')),
                    genuine.substring(0, genuine.lastIndexOf('.') + 1),
                    sign(claims, "another secret, just as long as the first"),
                    sign(claims.deepCopy().without("exp"), SECRET),
                    sign(claims.deepCopy().without("aud"), SECRET),
                    sign(claims.deepCopy().put("aud", "plinth:reset-password:1"), SECRET),
                    sign(claims.deepCopy().put("sid", UUID.randomUUID().toString()), SECRET),
                    sign(claims.deepCopy().put("sid", "no id"), SECRET),
                    sign(claims.deepCopy().without("sid"), SECRET),
                    session.path("refreshToken").asText(),
                    "plinth1_unknown",
                    "a.b.c",
                    "..",
                    "")) {
                server.anonymous().withToken(token).get("/api/me").expectError(401, "INVALID_TOKEN");
            }
            server.anonymous()
                    .post("/api/auth/refresh-token", Map.of("refreshToken", genuine))
                    .expect(401);
            server.anonymous()
                    .post("/api/auth/reset-password", Map.of("token", genuine, "password", "another password"))
                    .expect(401);
            server.anonymous()
                    .post("/api/auth/verify-email", Map.of("token", genuine))
                    .expect(401);
        }
    }

    private static String sign(ObjectNode claims, String secret) throws GeneralSecurityException {
        String content = encode(HEADER) + "." + encode(claims.toString());
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
        return content + "."
                + Base64.getUrlEncoder().withoutPadding().encodeToString(mac.doFinal(content.getBytes(UTF_8)));
    }

    private static String encode(String json) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(json.getBytes(UTF_8));
    }
}
