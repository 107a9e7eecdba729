package dev.plinth.gateway.auth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.auth.IdentityContract.Identity;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds who sent a request. What the auth service says of a token is remembered for a moment, and forgotten at once
 * on a hint that it has changed; the moment bounds the harm if that hint is lost. Belongs to one verticle.
 */
public final class BearerAuthenticator implements Routes.Identification {
    private static final Duration REMEMBERED_FOR = Duration.ofSeconds(2);
    private static final String BEARER = "Bearer ";

    private final Bus bus;
    private final Function<IdentityContract.Token, Future<Identity>> verifier;
    private final Cache<String, Future<Identity>> verified = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(REMEMBERED_FOR)
            .build();

    public BearerAuthenticator(Bus bus, Function<IdentityContract.Token, Future<Identity>> verifier) {
        this.verifier = verifier;
        this.bus = bus;
    }

    /** The token of the Authorization header, with or without its scheme. */
    static @Nullable String token(HttpServerRequest request) {
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        return header == null || header.isBlank() ? null : withoutScheme(header);
    }

    public Future<?> start() {
        return IdentityChanges.watch(bus, _ -> verified.invalidateAll(), verified::invalidateAll);
    }

    @Override
    public Future<Caller> identify(HttpServerRequest request, Route.Audience audience) {
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        if (audience == Route.Audience.PUBLIC || header == null || header.isBlank()) {
            return Future.succeededFuture(new Caller.Anonymous());
        }
        Future<Identity> known = verified.getIfPresent(header);
        if (known == null
                || known.failed()
                || (known.succeeded()
                        && !known.result().expires().isAfter(bus.clock().instant()))) {
            known = verifier.apply(new IdentityContract.Token(withoutScheme(header)));
            verified.put(header, known);
        }
        return Trace.borrowing(known).map(Identity::caller);
    }

    public static String withoutScheme(String header) {
        return header.substring(header.regionMatches(true, 0, BEARER, 0, BEARER.length()) ? BEARER.length() : 0)
                .strip();
    }
}
