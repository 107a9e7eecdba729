package dev.plinth.e2e.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhooksTest {
    private final Client admin = Jobs.shared().admin();

    @Test
    void aRequestCarriesItsHeadersASignatureAndAToken() throws GeneralSecurityException {
        try (Inbox inbox = new Inbox()) {
            JsonNode webhook = create(
                    admin,
                    inbox.url() + "/in?k=1",
                    Map.of(
                            "method",
                            "put",
                            "headers",
                            "{\"X-Key\": \"hush\"}",
                            "body",
                            Map.of("word", "größe"),
                            "jwtEnabled",
                            true));
            String secret = webhook.path("secret").asText();

            JsonNode entry = send(admin, webhook, "success");

            Inbox.Request request = inbox.accepted().getFirst();
            assertThat(List.of(request.method(), request.path(), request.header("x-key"), request.body()))
                    .containsExactly("PUT", "/in?k=1", "hush", "{\"word\":\"größe\"}");
            String signed =
                    request.header("webhook-id") + "." + request.header("webhook-timestamp") + "." + request.body();
            byte[] key = Base64.getDecoder().decode(secret.substring("whsec_".length()));
            assertThat(request.header("webhook-signature"))
                    .isEqualTo("v1," + Base64.getEncoder().encodeToString(hmac(key, signed)));
            List<String> token = List.of(request.header("authorization")
                    .substring("Bearer ".length())
                    .split("\\.", -1));
            assertThat(Base64.getUrlDecoder().decode(token.get(2)))
                    .isEqualTo(hmac(secret.getBytes(UTF_8), token.get(0) + "." + token.get(1)));
            assertThat(new String(Base64.getUrlDecoder().decode(token.get(1)), UTF_8))
                    .contains("\"id\":\"webhook-service\"", "\"roles\":[\"service\",\"webhook\"]", "\"exp\":");
            assertThat(entry.toString()).doesNotContain("hush", secret, "k=1");
            admin.withHeader("Authorization", request.header("authorization"))
                    .get("/api/webhooks")
                    .expect(401);
        }
    }

    @Test
    void aDeliveryFailsAfterItsTriesAndIsReplayedToTheCorrectedAddress() {
        try (Inbox broken = new Inbox().answering(_ -> 500);
                Inbox working = new Inbox()) {
            JsonNode webhook = create(admin, broken.url(), Map.of("retryLimit", 4, "body", "plain words"));

            JsonNode failed = send(admin, webhook, "failed");

            assertThat(failed.path("tries").asInt())
                    .isEqualTo(broken.attempts())
                    .isEqualTo(4);
            assertThat(failed.path("responseStatus").asInt()).isEqualTo(500);
            admin.patch(path(webhook), Map.of("url", working.url())).ok();
            String replay = "/api/webhooks/logs/" + failed.path("id") + "/replay";
            admin.post(replay, "").ok();
            Inbox.Request request = working.await(1).getFirst();
            assertThat(request.header("webhook-id"))
                    .isEqualTo(failed.path("eventId").asText());
            assertThat(request.header("content-type")).startsWith("text/plain");
            assertThat(request.body()).isEqualTo("plain words");
            admin.post(replay, "").expectError(409, "CONFLICT");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"switched off", "deleted"})
    void aReplayIsRefusedAndKeepsItsErrorOnceTheWebhookIs(String state) {
        try (Inbox gone = new Inbox().answering(_ -> 410)) {
            JsonNode webhook = create(admin, gone.url(), Map.of());
            JsonNode failed = send(admin, webhook, "failed");
            (state.equals("deleted")
                            ? admin.delete(path(webhook))
                            : admin.patch(path(webhook), Map.of("active", false)))
                    .ok();

            admin.post("/api/webhooks/logs/" + failed.path("id") + "/replay", "")
                    .expectError(409, "CONFLICT", state);

            assertThat(admin.get(
                                    "/api/webhooks/logs",
                                    "webhook",
                                    webhook.path("id").asText())
                            .at("/items"))
                    .containsExactly(failed);
        }
    }

    @Test
    void byDefaultLoopbackIsRefused() {
        try (Inbox inbox = new Inbox()) {
            Client closed = TestServer.shared().admin();
            for (String url : List.of(inbox.url(), inbox.url().replace("127.0.0.1", "[::ffff:127.0.0.1]"))) {
                assertThat(send(closed, create(closed, url, Map.of()), "failed")
                                .path("error")
                                .asText())
                        .contains("OUTBOUND_ALLOW");
            }
            assertThat(inbox.attempts()).isZero();
        }
    }

    @Test
    void everyRedirectIsGuardedAndBounded() {
        try (Inbox forbidden = new Inbox("127.0.0.2", 0);
                Inbox allowed = new Inbox();
                Inbox front = new Inbox()) {
            JsonNode webhook = create(admin, front.url(), Map.of("retryLimit", 1, "body", "kept", "jwtEnabled", true));

            front.redirecting(307, forbidden.url());
            assertThat(send(admin, webhook, "failed").path("error").asText()).contains("127.0.0.2", "OUTBOUND_ALLOW");
            front.redirecting(302, allowed.url());
            assertThat(send(admin, webhook, "failed").path("responseStatus").asInt())
                    .isEqualTo(302);
            front.redirecting(307, "/again");
            assertThat(send(admin, webhook, "failed").path("error").asText()).contains("more than 5 times");
            front.redirecting(308, allowed.url());
            send(admin, webhook, "success");

            assertThat(forbidden.attempts()).isZero();
            assertThat(allowed.accepted()).singleElement().satisfies(request -> {
                assertThat(request.body()).isEqualTo("kept");
                assertThat(request.header("authorization")).isNull();
            });
        }
    }

    @Test
    void noCredentialFollowsARedirectToAnotherOrigin() {
        try (Inbox other = new Inbox();
                Inbox front = new Inbox().redirecting(307, other.url())) {
            Map<String, String> headers = Map.of("Authorization", "hush", "Cookie", "hush", "X-Kept", "1");
            send(admin, create(admin, front.url(), Map.of("headers", headers, "jwtEnabled", true)), "success");
            assertThat(other.accepted().getFirst().headers().keySet())
                    .map(name -> name.toLowerCase(Locale.ROOT))
                    .contains("x-kept")
                    .doesNotContain("authorization", "webhook-authorization", "cookie");
        }
    }

    @Test
    void aReceiverThatIsGoneIsNotTriedAgain() {
        try (Inbox gone = new Inbox().answering(_ -> 410)) {
            JsonNode failed = send(admin, create(admin, gone.url(), Map.of()), "failed");

            assertThat(failed.path("tries").asInt()).isEqualTo(gone.attempts()).isOne();
            assertThat(failed.path("responseStatus").asInt()).isEqualTo(410);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"429|600|600", "503|99999999999999999999|3600", "503|Fri, 31 Dec 2100 23:59:59 GMT|3600"})
    void theNextTryWaitsForRetryAfterUpToAnHour(int status, String header, int seconds) {
        try (Inbox busy = new Inbox().refusing(status, "Retry-After", header)) {
            JsonNode webhook = create(admin, busy.url(), Map.of());
            String log = "/api/webhooks/logs?webhook=" + webhook.path("id").asText();
            Instant before = Instant.now().minusSeconds(1);

            admin.post(path(webhook) + "/trigger", "").ok();

            Eventually.passes(() ->
                    assertThat(admin.get(log).at("/items/0/tries").asInt()).isOne());
            assertThat(Instant.parse(admin.get(log).at("/items/0/nextTryAt").asText()))
                    .isBetween(before.plusSeconds(seconds), Instant.now().plusSeconds(seconds));
            admin.delete(path(webhook)).ok();
        }
    }

    private static JsonNode create(Client admin, String url, Map<String, Object> more) {
        Map<String, Object> webhook = new HashMap<>(more);
        webhook.putAll(Map.of("name", "A webhook", "url", url));
        return admin.post("/api/webhooks", webhook).expect(201).json();
    }

    /** Gives the delivery's entry in the log, once it has the status. */
    private static JsonNode send(Client admin, JsonNode webhook, String status) {
        String log = "/api/webhooks/logs?webhook=" + webhook.path("id").asText();
        admin.post(path(webhook) + "/trigger", "").ok();
        Eventually.passes(() -> assertThat(Jobs.items(admin, log, "pending")).isEmpty());
        JsonNode newest = admin.get(log).at("/items/0");
        assertThat(newest.path("status").asText()).as("%s", newest).isEqualTo(status);
        return newest;
    }

    private static String path(JsonNode webhook) {
        return "/api/webhooks/" + webhook.path("id").asText();
    }

    private static byte[] hmac(byte[] key, String content) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        return mac.doFinal(content.getBytes(UTF_8));
    }
}
