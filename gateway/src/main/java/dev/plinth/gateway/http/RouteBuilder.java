package dev.plinth.gateway.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.schema.Action;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a route. The access check, the parsing of its body, its audit and replica policy, its OpenAPI
 * operation and the SDK's types all follow from it. {@link #handle} ends it and mounts the route.
 *
 * <pre>{@code
 * routes.post("/api/auth/tokens", SIGNED_IN, "Create an API token")
 *         .body(NewToken.class)
 *         .reply(201, ApiToken.class, "The token, shown this once.")
 *         .handle((exchange, body) -> bus.call(CREATE_API_TOKEN, ...));
 * }</pre>
 *
 * {@code body} and {@code reply} make the handler take and give records. {@code accepts} and {@code responds} only
 * document: they are for JSON that a service reads or renders, and for streams.
 *
 * @param <Q> what the handler gets for the body
 * @param <R> what the handler gives
 */
public final class RouteBuilder<Q, R> {
    private final Draft draft;
    private final Function<Body, Q> reader;
    private final Function<Future<R>, Future<Reply>> writer;

    /** What is declared so far. Declaring a body or a reply changes the builder's type, and this is handed on. */
    private static final class Draft {
        final Routes routes;
        final HttpMethod method;
        final String path;
        final Route.Audience audience;
        final String summary;
        final List<Parameter> parameters = new ArrayList<>();
        final Map<String, Payload> replies = new TreeMap<>();
        boolean onlyReads;
        boolean streaming;
        boolean uncached;

        @Nullable
        OnReplica onReplica;

        @Nullable
        Audit audit;

        @Nullable
        String description;

        @Nullable
        Action forEachTable;

        @Nullable
        Payload request;

        @Nullable
        BiFunction<Exchange, PlinthException, Reply> errorReply;

        Draft(Routes routes, HttpMethod method, String path, Route.Audience audience, String summary) {
            this.routes = routes;
            this.method = method;
            this.path = path;
            this.audience = audience;
            this.summary = summary;
            this.onlyReads = method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD);
        }

        Route route() {
            return new Route(
                    method,
                    path,
                    audience,
                    summary,
                    onlyReads,
                    streaming,
                    requireNonNullElse(onReplica, onlyReads ? OnReplica.ANSWER : OnReplica.REFUSE),
                    requireNonNullElse(audit, Audit.usual(audience, onlyReads)),
                    new RouteDocumentation(
                            description,
                            forEachTable,
                            List.copyOf(parameters),
                            request,
                            Collections.unmodifiableMap(replies)));
        }
    }

    private RouteBuilder(Draft draft, Function<Body, Q> reader, Function<Future<R>, Future<Reply>> writer) {
        this.draft = draft;
        this.reader = reader;
        this.writer = writer;
    }

    static RouteBuilder<Body, Reply> begin(
            Routes routes, HttpMethod method, String path, Route.Audience audience, String summary) {
        return new RouteBuilder<>(
                new Draft(routes, method, path, audience, summary), Function.identity(), Function.identity());
    }

    /** For a read that is posted because it needs a body. A replica answers it, and it is not audited. */
    public RouteBuilder<Q, R> onlyReads() {
        draft.onlyReads = true;
        return this;
    }

    /** The handler gets the request paused, with its body still to come. */
    public RouteBuilder<Q, R> streaming() {
        draft.streaming = true;
        return this;
    }

    /** For a reply that holds tokens or an account's own data, which no cache may keep. */
    public RouteBuilder<Q, R> uncached() {
        draft.uncached = true;
        return this;
    }

    public RouteBuilder<Q, R> onReplica(OnReplica handling) {
        draft.onReplica = handling;
        return this;
    }

    /** For a route that can write to accounts or roles without naming the table in its path. */
    public RouteBuilder<Q, R> audited(Function<Exchange, List<String>> accountWrites) {
        draft.audit = new Audit.AccountWrites(accountWrites);
        return this;
    }

    public RouteBuilder<Q, R> description(String text) {
        draft.description = text;
        return this;
    }

    /** The document lists the route once for each table on which its reader may take this action. */
    public RouteBuilder<Q, R> forEachTable(Action action) {
        draft.forEachTable = action;
        return this;
    }

    public RouteBuilder<Q, R> parameters(Parameter... more) {
        draft.parameters.addAll(List.of(more));
        return this;
    }

    /** With the standard refusals. No body at all counts as an empty object. */
    public <T extends Record> RouteBuilder<T, R> body(Class<T> type) {
        return body(RequestBody.of(type, FormErrors.STANDARD).orEmpty());
    }

    public <T> RouteBuilder<T, R> body(RequestBody<T> body) {
        draft.request = Payload.json(Shape.of(body.type()), null).required(body.isRequired());
        return new RouteBuilder<>(
                draft, given -> body.bind(body.mayBeEmpty() ? given.objectOrEmpty() : given.object()), writer);
    }

    public RouteBuilder<Q, R> accepts(Class<?> type) {
        return accepts(Payload.json(Shape.of(type), null));
    }

    public RouteBuilder<Q, R> acceptsOptional(Class<?> type) {
        return accepts(Payload.json(Shape.of(type), null).required(false));
    }

    /** For a body that a service lays over what is stored, and then binds as this record. */
    public RouteBuilder<Q, R> acceptsChangesTo(Class<?> type) {
        return accepts(Payload.json(new Shape.ChangesTo(type), null).required(false));
    }

    public RouteBuilder<Q, R> accepts(Payload body) {
        draft.request = body;
        return this;
    }

    public <T> RouteBuilder<Q, T> reply(int status, Class<T> type, String description) {
        responds(status, Shape.of(type), description);
        return writing(value -> Reply.json(status, value));
    }

    /** The handler gives JSON that a service has made in this shape. */
    public RouteBuilder<Q, JsonNode> reply(int status, Shape shape, String description) {
        responds(status, shape, description);
        return writing(json -> Reply.json(status, json));
    }

    public RouteBuilder<Q, Nothing> noContent() {
        return noContent("Done.");
    }

    public RouteBuilder<Q, Nothing> noContent(String description) {
        responds(204, Payload.none(description));
        return writing(_ -> Reply.noContent());
    }

    public RouteBuilder<Q, R> responds(int status, Class<?> type, String description) {
        return responds(status, Shape.of(type), description);
    }

    public RouteBuilder<Q, R> responds(int status, Shape shape, String description) {
        return responds(status, Payload.json(shape, description));
    }

    public RouteBuilder<Q, R> responds(int status, Payload reply) {
        draft.replies.put(Integer.toString(status), reply);
        return this;
    }

    /** Documents refusals that the handler gives in a shape of its own. */
    public RouteBuilder<Q, R> refusesWith(Class<?> type, String description) {
        draft.replies.put("4XX", Payload.json(Shape.of(type), description));
        return this;
    }

    /** Renders every failure of the route, also the refusal of a caller whom it is not for. */
    public RouteBuilder<Q, R> errorReply(BiFunction<Exchange, PlinthException, Reply> render) {
        draft.errorReply = render;
        return this;
    }

    /** The handler may throw a refusal, or fail its future with one. */
    public void handle(Function<Exchange, Future<R>> handler) {
        mount(exchange -> writer.apply(handler.apply(exchange)));
    }

    public void handle(BiFunction<Exchange, Q, Future<R>> handler) {
        mount(exchange -> writer.apply(handler.apply(exchange, reader.apply(exchange.body()))));
    }

    private <T> RouteBuilder<Q, T> writing(Function<T, Reply> write) {
        return new RouteBuilder<>(draft, reader, result -> result.map(write));
    }

    /** The steps that a route does not declare are left out here, so they cost its requests nothing. */
    private void mount(Routes.Action handler) {
        Routes.Action action = onlyFor(
                draft.audience,
                draft.uncached
                        ? exchange ->
                                handler.handle(exchange).map(reply -> reply.withHeader("cache-control", "no-store"))
                        : handler);
        BiFunction<Exchange, PlinthException, Reply> errorReply = draft.errorReply;
        draft.routes.add(
                draft.route(),
                errorReply == null
                        ? action
                        : exchange -> Future.succeededFuture(exchange)
                                .compose(action::handle)
                                .otherwise(failure -> errorReply.apply(exchange, PlinthException.from(failure))));
    }

    private static Routes.Action onlyFor(Route.Audience audience, Routes.Action action) {
        return switch (audience) {
            case PUBLIC, BY_RULES, REPLICAS -> action;
            case SIGNED_IN ->
                exchange -> exchange.caller() instanceof Caller.Anonymous
                        ? Future.failedFuture(exchange.caller().mayNot("use this route"))
                        : action.handle(exchange);
            case ADMINS ->
                exchange -> exchange.caller().privileged()
                        ? action.handle(exchange)
                        : Future.failedFuture(exchange.caller().mayNot("use this route, which is for admins"));
        };
    }
}
