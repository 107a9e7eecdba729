package dev.plinth.gateway.http;

import dev.plinth.core.access.Caller;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.http.PathPattern;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.TimedOperation;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.gateway.connection.Connection;
import dev.plinth.gateway.http.Route.Audience;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where routes are added. Each runs the same steps: identify the caller, read the body, handle, reply. */
public final class Routes {
    private static final int ORDINARY_HEAD = 16 * 1024;

    /** A filter takes far more heap once it is parsed, bound and written as a statement. */
    private static final long FOR_EACH_BYTE_OF_URL = 48;

    private final Router router;
    private final Telemetry telemetry;
    private final Identification identification;
    private final Observation observation;
    private final TrustedProxies proxies;
    private final BodyReader bodies;
    private final List<Route> added = new ArrayList<>();

    /** May throw a refusal, or fail its future with one. */
    @FunctionalInterface
    public interface Action {
        Future<Reply> handle(Exchange exchange);
    }

    /** Finds who sent a request, and may refuse it. */
    @FunctionalInterface
    public interface Identification {
        Future<Caller> identify(HttpServerRequest request, Audience audience);
    }

    /** Wraps the actions that it cares about, once, as their routes are added. */
    @FunctionalInterface
    public interface Observation {
        Action observe(Route route, Action action);
    }

    public Routes(
            Router router,
            Telemetry telemetry,
            Identification identification,
            Observation observation,
            TrustedProxies proxies,
            BodyReader bodies) {
        this.router = router;
        this.telemetry = telemetry;
        this.identification = identification;
        this.observation = observation;
        this.proxies = proxies;
        this.bodies = bodies;
        router.route().handler(RecordUrls::keepDots);
        IntStream.of(400, 404, 405, 500)
                .forEach(status -> router.errorHandler(status, context -> {
                    TimedOperation.Run run = telemetry.route("*", "(none)").begin(RequestIds.trace(context.request()));
                    ErrorReplies.sendUnrouted(context, status);
                    run.end(status);
                }));
    }

    /** Every route so far, in the order in which they are tried. */
    public List<Route> added() {
        return List.copyOf(added);
    }

    public RouteBuilder<Body, Reply> get(String path, Audience audience, String summary) {
        return route(HttpMethod.GET, path, audience, summary);
    }

    public RouteBuilder<Body, Reply> post(String path, Audience audience, String summary) {
        return route(HttpMethod.POST, path, audience, summary);
    }

    public RouteBuilder<Body, Reply> put(String path, Audience audience, String summary) {
        return route(HttpMethod.PUT, path, audience, summary);
    }

    public RouteBuilder<Body, Reply> patch(String path, Audience audience, String summary) {
        return route(HttpMethod.PATCH, path, audience, summary);
    }

    public RouteBuilder<Body, Reply> delete(String path, Audience audience, String summary) {
        return route(HttpMethod.DELETE, path, audience, summary);
    }

    /** Begins the declaration of a route. Routes are tried in the order of their declarations. */
    public RouteBuilder<Body, Reply> route(HttpMethod method, String path, Audience audience, String summary) {
        return RouteBuilder.begin(this, method, path, audience, summary);
    }

    /**
     * Adds routes under {@code /api} that come and go while the server runs. They yield to the routes added so far, and
     * are tried before later ones. When they cannot be looked up, only the earlier routes answer.
     */
    public void changing(Function<HttpServerRequest, Future<Optional<Action>>> lookUp) {
        List<Route> earlier = added();
        TimedOperation custom = telemetry.route("*", "(custom)");
        // First in the router, since a handler that passes a request on makes it forget a mismatch of methods.
        router.route("/api/*").order(-1).handler(context -> {
            HttpServerRequest request = context.request();
            Future<Optional<Action>> found = lookUp.apply(request);
            boolean waits = !found.isComplete();
            if (waits) {
                request.pause();
            }
            found.onComplete(outcome -> {
                if (waits) {
                    request.resume();
                }
                if ((outcome.succeeded() && outcome.result().isEmpty())
                        || earlier.stream().anyMatch(route -> takes(route, request))) {
                    context.next();
                } else if (outcome.succeeded()) {
                    handle(
                            context,
                            custom,
                            Audience.BY_RULES,
                            false,
                            false,
                            outcome.result().orElseThrow());
                } else {
                    ErrorReplies.send(request, outcome.cause());
                }
            });
        });
    }

    /** The observation comes before the access check, so that a replica forwards what is for its master to judge. */
    void add(Route route, Action action) {
        added.add(route);
        Action observed = observation.observe(route, action);
        TimedOperation operation = telemetry.route(route.method().name(), route.path());
        router.route(route.method(), route.path())
                .handler(context ->
                        handle(context, operation, route.audience(), route.onlyReads(), route.streaming(), observed));
    }

    private void handle(
            RoutingContext context,
            TimedOperation operation,
            Audience audience,
            boolean onlyReads,
            boolean streaming,
            Action action) {
        HttpServerRequest request = context.request();
        TimedOperation.Run run = operation.begin(RequestIds.trace(request));
        boolean buffered = !streaming && !request.method().equals(HttpMethod.GET);
        if (buffered || streaming) {
            request.pause();
        }
        identification
                .identify(request, audience)
                .andThen(identified -> workFor(identified.result(), context, onlyReads))
                .compose(caller -> holdingHead(
                        request,
                        () -> buffered
                                ? bodies.read(
                                        context, body -> action.handle(new Exchange(context, proxies, caller, body)))
                                : action.handle(new Exchange(context, proxies, caller, bodies.none()))))
                .onComplete(reply -> reply.send(request), failure -> ErrorReplies.send(request, failure))
                .onComplete(_ -> run.end(Disconnects.status(request.response())));
    }

    /** What follows counts against the account, or else the address. A read is cancelled if its client goes; a write is finished. */
    private void workFor(@Nullable Caller caller, RoutingContext context, boolean onlyReads) {
        Trace trace = Trace.current();
        if (trace == null) {
            return;
        }
        if (caller instanceof Caller.Account account) {
            trace.forClient(account.id()).enter();
        } else if (trace.client() == null) {
            trace.forClient(proxies.network(context.request())).enter();
        }
        if (onlyReads) {
            Disconnects.cancelWork(context);
        }
    }

    /** A large head is kept until its work ends, which may be long after its connection has closed. */
    private static Future<Reply> holdingHead(HttpServerRequest request, Supplier<Future<Reply>> work) {
        long weight = Connection.of(request).headWeight()
                + FOR_EACH_BYTE_OF_URL * request.uri().length();
        if (weight <= ORDINARY_HEAD) {
            return work.get();
        }
        FairShare.Claim claim = HeapBudget.claim(Trace.currentClient());
        if (!claim.tryGrow(weight)) {
            throw HeapBudget.exhausted();
        }
        return Future.succeededFuture().compose(_ -> work.get()).andThen(_ -> claim.close());
    }

    private static boolean takes(Route route, HttpServerRequest request) {
        return route.method().equals(request.method())
                && PathPattern.of(route.path()).match(request.path()).isPresent();
    }
}
