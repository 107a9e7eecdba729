package dev.plinth.auth.token;

import static dev.plinth.auth.TestAuth.BACKEND;
import static dev.plinth.auth.TestAuth.SECRET;
import static dev.plinth.auth.TestAuth.verify;
import static dev.plinth.core.error.ErrorCode.INVALID_TOKEN;
import static dev.plinth.testkit.Refused.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.TestAuth;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.core.json.Json;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** Signs tokens by hand, each with one thing wrong. */
class TokenForgeryTest {
    private static final String HEADER = "{\"typ\":\"JWT\",\"alg\":\"HS256\"}";

    private final Client client = TestAuth.newClient();
    private final SignedIn session = TestAuth.register(TestAuth.newEmail(), client);
    private final String genuine = session.accessToken();

    @Test
    void onlyOurOwnLiveAccessTokenIsAccepted() throws GeneralSecurityException {
        ObjectNode claims = Json.read(Base64.getUrlDecoder().decode(genuine.split("\\.", -1)[1]), ObjectNode.class);
        assertThat(verify(sign(claims, SECRET)).id())
                .isEqualTo(session.user().path("id").asText());

        long past = BACKEND.clock().instant().getEpochSecond() - 1;
        assertRefused(INVALID_TOKEN, () -> verify(sign(claims.deepCopy().put("exp", past), SECRET)), "expired");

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
                session.refreshToken(),
                "plinth1_unknown",
                "a.b.c",
                "..",
                "")) {
            assertRefused(INVALID_TOKEN, () -> verify(token));
        }
    }

    @Test
    void anAccessTokenServesNoOtherPurpose() {
        assertRefused(INVALID_TOKEN, () -> TestAuth.refresh(genuine));
        assertRefused(
                INVALID_TOKEN,
                () -> BACKEND.call(
                        MailLinkContract.RESET, new MailLinkContract.Reset(genuine, "another password", client)));
        assertRefused(
                INVALID_TOKEN,
                () -> BACKEND.call(MailLinkContract.VERIFY_EMAIL, new MailLinkContract.Verification(genuine, client)));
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
