package dev.plinth.gateway.http;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The declaration of one route. {@link #handle} ends it and mounts the route. */
public final class RouteBuilder {
    private final Routes routes;
    private final HttpMethod method;
    private final String path;
    private final Route.Audience audience;
    private final String summary;
    private boolean onlyReads;
    private boolean streaming;
    private @Nullable OnReplica onReplica;
    private @Nullable Audit audit;

    RouteBuilder(Routes routes, HttpMethod method, String path, Route.Audience audience, String summary) {
        this.routes = routes;
        this.method = method;
        this.path = path;
        this.audience = audience;
        this.summary = summary;
        this.onlyReads = method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD);
    }

    /** For a read that is posted because it needs a body. A replica answers it, and it is not audited. */
    public RouteBuilder onlyReads() {
        onlyReads = true;
        return this;
    }

    /** The handler gets the request paused, with its body still to come. */
    public RouteBuilder streaming() {
        streaming = true;
        return this;
    }

    public RouteBuilder onReplica(OnReplica handling) {
        onReplica = handling;
        return this;
    }

    /** For a route that can write to accounts or roles without naming the table in its path. */
    public RouteBuilder audited(Function<Exchange, List<String>> accountWrites) {
        audit = new Audit.AccountWrites(accountWrites);
        return this;
    }

    public void handle(Routes.Action action) {
        routes.add(
                new Route(
                        method,
                        path,
                        audience,
                        summary,
                        onlyReads,
                        streaming,
                        requireNonNullElse(onReplica, onlyReads ? OnReplica.ANSWER : OnReplica.REFUSE),
                        requireNonNullElse(audit, Audit.usual(audience, onlyReads))),
                action);
    }
}
