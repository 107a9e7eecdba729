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
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Signs and checks JSON Web Tokens. */
public final class SignedTokens {
    private static final String ALGORITHM = "HS256";
    private static final int LONGEST = 8_192;

    /** Expiry is judged here rather than by the library, in order to tell an expired token from a forged one. */
    private static final int LEEWAY_SECONDS = 10 * 365 * 24 * 3_600;

    private final JWTAuth jwt;
    private final @Nullable JWTAuth previous;

    public record Verified<C>(C claims, Instant expires) {}

    public SignedTokens(Vertx vertx, SigningSecret secret) {
        this.jwt = under(vertx, secret.current());
        this.previous = secret.previous().map(text -> under(vertx, text)).orElse(null);
    }

    /** When a token made now lapses. A token states whole seconds, so this rounds up. */
    public static Instant expiryAfter(Duration lifetime) {
        return Instant.now().plus(lifetime).plusMillis(999).truncatedTo(ChronoUnit.SECONDS);
    }

    public <C> String sign(Purpose<C> purpose, C claims, Instant expires) {
        JsonObject payload = new JsonObject(Buffer.buffer(Json.bytes(claims)))
                .put("aud", purpose.audience())
                .put("exp", expires.getEpochSecond())
                .put("jti", Identifiers.text());
        return jwt.generateToken(payload, new JWTOptions().setAlgorithm(ALGORITHM));
    }

    /** Fails with a 401 unless the token is ours, for this purpose and still in date. */
    public <C> Future<Verified<C>> verify(Purpose<C> purpose, String token) {
        if (token.length() > LONGEST) {
            return Future.failedFuture(purpose.invalid());
        }
        return Future.succeededFuture(new TokenCredentials(token))
                .compose(this::authenticate)
                .map(user -> user.attributes().getJsonObject("accessToken"))
                .recover(_ -> Future.failedFuture(purpose.invalid()))
                .map(payload -> read(purpose, payload));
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

    private static <C> Verified<C> read(Purpose<C> purpose, JsonObject payload) {
        if (!purpose.audience().equals(payload.getValue("aud"))
                || !(payload.getValue("exp") instanceof Number expiry)) {
            throw purpose.invalid();
        }
        Instant expires = Instant.ofEpochSecond(expiry.longValue());
        if (!expires.isAfter(Instant.now())) {
            throw purpose.expired();
        }
        try {
            return new Verified<>(Json.read(payload.toBuffer().getBytes(), purpose.claims()), expires);
        } catch (UncheckedIOException unreadableClaims) {
            throw purpose.invalid();
        }
    }
}
