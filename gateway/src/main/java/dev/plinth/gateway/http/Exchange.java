package dev.plinth.gateway.http;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.auth.Actor;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.schema.Database;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One request, with its caller identified and its body read, as a route's handler sees it. */
public final class Exchange {
    /** The header that {@link #rendering} reads. */
    public static final Parameter PREFER = Parameter.header("Prefer")
            .describedAs("Sends `bigint` and `decimal` values as strings.")
            .with("enum", List.of("big-numbers=string"))
            .sharedAs("prefer");

    private final RoutingContext context;
    private final TrustedProxies proxies;
    private final Caller caller;
    private final Body body;
    private @Nullable Parameters parameters;

    Exchange(RoutingContext context, TrustedProxies proxies, Caller caller, Body body) {
        this.context = context;
        this.proxies = proxies;
        this.caller = caller;
        this.body = body;
    }

    /** For handlers that stream, or need the connection. */
    public RoutingContext context() {
        return context;
    }

    public Caller caller() {
        return caller;
    }

    public Client client() {
        return proxies.client(context.request());
    }

    public Actor actor() {
        return new Actor(caller, client());
    }

    public Scope scope() {
        String database = header("x-dbname");
        return new Scope(database == null || database.isBlank() ? Database.DEFAULT : database.strip(), caller);
    }

    /** A {@code :name} segment of the route's path, decoded. */
    public String path(String name) {
        return requireNonNull(context.pathParam(name));
    }

    /** The {@code :id} of a route of records, whose key may be composite. */
    public String recordId() {
        return RecordUrls.id(context);
    }

    public @Nullable String header(String name) {
        return context.request().getHeader(name);
    }

    public @Nullable String header(Parameter header) {
        return header(header.name());
    }

    public Parameters parameters() {
        if (parameters == null) {
            parameters = Parameters.of(context.request().uri());
        }
        return parameters;
    }

    public Body body() {
        return body;
    }

    public Rendering rendering(Rendering.Layout layout) {
        List<String> preferences = context.request().headers().getAll(PREFER.name());
        return new Rendering(
                layout, !preferences.isEmpty() && String.join(",", preferences).contains("big-numbers=string"));
    }
}
