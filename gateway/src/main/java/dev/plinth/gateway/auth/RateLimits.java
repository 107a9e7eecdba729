package dev.plinth.gateway.auth;

import static dev.plinth.core.settings.SettingRegistry.RATE_LIMIT_PER_ADDRESS;
import static dev.plinth.core.settings.SettingRegistry.RATE_LIMIT_PER_USER;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.access.Caller;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.time.Deadline;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.http.TrustedProxies;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Optional limits on requests a minute, for each account and for each anonymous network. Each gateway process counts
 * for itself, in memory. Admins, replicas and the probes are not counted.
 */
public final class RateLimits {

    private static final int OFF = 0;
    private static final Duration WINDOW = Duration.ofMinutes(1);
    private static final Set<String> PROBES = Set.of("/health", "/ready");

    private final int perUser;
    private final int perAddress;
    private final TrustedProxies proxies;
    private final Cache<String, Window> windows =
            Caffeine.newBuilder().maximumSize(200_000).expireAfterWrite(WINDOW).build();

    private record Window(Deadline ends, AtomicLong requests) {}

    public RateLimits(Settings settings, TrustedProxies proxies) {
        this.perUser = settings.get(RATE_LIMIT_PER_USER);
        this.perAddress = settings.get(RATE_LIMIT_PER_ADDRESS);
        this.proxies = proxies;
    }

    /** With both limits off, this adds nothing to a request. A refused token counts as anonymous. */
    public Routes.Identification around(Routes.Identification callers) {
        if (perUser == OFF && perAddress == OFF) {
            return callers;
        }
        return (request, audience) -> callers.identify(request, audience).transform(identified -> {
            if (audience != Route.Audience.REPLICAS) {
                count(request, identified.succeeded() ? identified.result() : new Caller.Anonymous());
            }
            return identified.succeeded()
                    ? Future.succeededFuture(identified.result())
                    : Future.failedFuture(identified.cause());
        });
    }

    private void count(HttpServerRequest request, Caller caller) {
        if (caller.privileged() || PROBES.contains(request.path())) {
            return;
        }
        if (caller instanceof Caller.Account account) {
            count(account.id(), perUser, RATE_LIMIT_PER_USER.name());
        } else {
            count(proxies.network(request), perAddress, RATE_LIMIT_PER_ADDRESS.name());
        }
    }

    private void count(String sender, int most, String setting) {
        if (most == OFF) {
            return;
        }
        Window window = windows.get(sender, _ -> new Window(Deadline.in(WINDOW), new AtomicLong()));
        if (window.requests().incrementAndGet() > most) {
            long seconds = Math.max(1, Math.ceilDiv(window.ends().remaining().toMillis(), 1_000));
            // The refusal comes before the route knows its caller, and is logged under this name.
            Optional.ofNullable(Trace.current())
                    .ifPresent(trace -> trace.forClient(sender).enter());
            throw ErrorCode.RATE_LIMITED
                    .because("More than " + most + " requests in a minute (" + setting + "). Try again in " + seconds
                            + " s.")
                    .with("retry_after", seconds);
        }
    }
}
