package dev.plinth.functions.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.http.HttpSyntax;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Digests;
import dev.plinth.functions.outbound.OutboundClient;
import dev.plinth.functions.outbound.OutboundRequest;
import dev.plinth.functions.outbound.OutboundResponse;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.auth.JWTOptions;
import io.vertx.ext.auth.PubSecKeyOptions;
import io.vertx.ext.auth.jwt.JWTAuth;
import io.vertx.ext.auth.jwt.JWTAuthOptions;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes one try of a delivery, signed as Standard Webhooks describes. */
record WebhookSender(Vertx vertx, Clock clock, OutboundClient client, Duration timeout) {
    /** The answer's body is not kept, since it may echo a secret. Reading a short one keeps the connection open. */
    private static final int MOST_BYTES_READ = 64 * 1024;

    private static final int TOKEN_SECONDS = 300;
    private static final int GONE = 410;

    /** A queued {@link WebhookMessage}, as far as sending it needs. */
    record Delivery(
            long id,
            String eventId,
            String lane,
            @Nullable String payload,
            int tries,
            @Nullable String error,
            @Nullable Instant nextTryAt) {}

    /**
     * How a try went.
     *
     * @param status null when no answer came
     * @param error null when the receiver took it
     * @param retryAfter the least wait that the receiver asked for
     */
    record Outcome(@Nullable Integer status, @Nullable String error, boolean worthRetrying, Duration retryAfter) {}

    /** Blocks. */
    Outcome deliver(HttpTarget receiver, Delivery delivery) {
        try {
            OutboundResponse response =
                    client.send(request(receiver, delivery), MOST_BYTES_READ).await();
            return response.isSuccess()
                    ? new Outcome(response.status(), null, false, Duration.ZERO)
                    : new Outcome(
                            response.status(),
                            "The receiver answered " + response.status() + ".",
                            response.status() != GONE,
                            response.retryAfter(clock.instant()));
        } catch (PlinthException failure) {
            return new Outcome(null, failure.getMessage(), failure.code() != ErrorCode.FORBIDDEN, Duration.ZERO);
        }
    }

    private OutboundRequest request(HttpTarget receiver, Delivery delivery) {
        boolean hasBody = !Set.of("GET", "HEAD").contains(receiver.method());
        String payload = hasBody ? requireNonNullElse(delivery.payload(), "") : "";
        String timestamp = Long.toString(clock.instant().getEpochSecond());
        Map<String, String> headers = new LinkedHashMap<>(HttpSyntax.headers(receiver.headers()));
        if (!payload.isEmpty()) {
            headers.computeIfAbsent("content-type", _ -> contentType(payload));
        }
        headers.put("webhook-id", delivery.eventId());
        headers.put("webhook-timestamp", timestamp);
        headers.put("webhook-signature", "v1," + sign(receiver, delivery.eventId() + "." + timestamp + "." + payload));
        if (receiver.jwtEnabled()) {
            headers.put(
                    headers.containsKey("authorization") ? "webhook-authorization" : "authorization",
                    "Bearer " + token(receiver));
        }
        return new OutboundRequest(
                receiver.method(),
                URI.create(receiver.url()),
                headers,
                payload.getBytes(UTF_8),
                timeout,
                OutboundRequest.Redirects.FOLLOW_UNCHANGED);
    }

    private static String contentType(String payload) {
        try {
            Json.read(payload);
            return "application/json";
        } catch (UncheckedIOException notJson) {
            return "text/plain; charset=utf-8";
        }
    }

    private static String sign(HttpTarget receiver, String content) {
        return Base64.getEncoder().encodeToString(Digests.hmac(receiver.signingKey(), content));
    }

    private String token(HttpTarget receiver) {
        PubSecKeyOptions key = new PubSecKeyOptions().setAlgorithm("HS256").setBuffer(receiver.secret());
        return JWTAuth.create(vertx, new JWTAuthOptions().addPubSecKey(key))
                .generateToken(
                        JsonObject.of("id", "webhook-service", "roles", List.of("service", "webhook")),
                        new JWTOptions().setAlgorithm("HS256").setExpiresInSeconds(TOKEN_SECONDS));
    }
}
