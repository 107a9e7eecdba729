package dev.plinth.auth.token;

import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.auth.JWTOptions;
import io.vertx.ext.auth.PubSecKeyOptions;
import io.vertx.ext.auth.User;
import io.vertx.ext.auth.authentication.TokenCredentials;
import io.vertx.ext.auth.jwt.JWTAuth;
import io.vertx.ext.auth.jwt.JWTAuthOptions;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Signs and checks JSON Web Tokens. */
public final class SignedTokens {
    private static final String ALGORITHM = "HS256";
    private static final int LONGEST = 8_192;

    /** Expiry is checked here rather than by the library, in order to tell an expired token from a forged one. */
    private static final int LEEWAY_SECONDS = 10 * 365 * 24 * 3_600;

    private final Clock clock;
    private final JWTAuth jwt;
    private final @Nullable JWTAuth previous;

    public record Verified<C>(C claims, Instant expires) {}

    public SignedTokens(Vertx vertx, SigningSecret secret, Clock clock) {
        this.clock = clock;
        this.jwt = under(vertx, secret.current());
        this.previous = secret.previous().map(text -> under(vertx, text)).orElse(null);
    }

    /** When a token made now lapses. A token states whole seconds, so this rounds up. */
    public Instant expiryAfter(Duration lifetime) {
        return clock.instant().plus(lifetime).plusMillis(999).truncatedTo(ChronoUnit.SECONDS);
    }

    public <C> String sign(TokenType<C> type, C claims, Instant expires) {
        JsonObject payload = new JsonObject(Buffer.buffer(Json.bytes(claims)))
                .put("aud", type.audience())
                .put("exp", expires.getEpochSecond())
                .put("jti", Identifiers.text());
        return jwt.generateToken(payload, new JWTOptions().setAlgorithm(ALGORITHM));
    }

    /** Fails with a 401 unless the token is ours, of this type and not expired. */
    public <C> Future<Verified<C>> verify(TokenType<C> type, String token) {
        if (token.length() > LONGEST) {
            return Future.failedFuture(type.invalid());
        }
        return Future.succeededFuture(new TokenCredentials(token))
                .compose(this::authenticate)
                .map(user -> user.attributes().getJsonObject("accessToken"))
                .recover(_ -> Future.failedFuture(type.invalid()))
                .map(payload -> read(type, payload));
    }

    private Future<User> authenticate(TokenCredentials token) {
        Future<User> user = jwt.authenticate(token);
        return previous == null ? user : user.recover(_ -> previous.authenticate(token));
    }

    private static JWTAuth under(Vertx vertx, String secret) {
        return JWTAuth.create(
                vertx,
                new JWTAuthOptions()
                        .addPubSecKey(
                                new PubSecKeyOptions().setAlgorithm(ALGORITHM).setBuffer(secret))
                        .setJWTOptions(new JWTOptions().setLeeway(LEEWAY_SECONDS)));
    }

    private <C> Verified<C> read(TokenType<C> type, JsonObject payload) {
        if (!type.audience().equals(payload.getValue("aud")) || !(payload.getValue("exp") instanceof Number expiry)) {
            throw type.invalid();
        }
        Instant expires = Instant.ofEpochSecond(expiry.longValue());
        if (!expires.isAfter(clock.instant())) {
            throw type.expired();
        }
        try {
            return new Verified<>(Json.read(payload.toBuffer().getBytes(), type.claims()), expires);
        } catch (UncheckedIOException unreadableClaims) {
            throw type.invalid();
        }
    }
}
