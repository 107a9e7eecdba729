package dev.plinth.functions.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.eventbus.EventBus;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What an extension can add to the server, during {@link Extension#start}. Handlers run on virtual threads, several at
 * once, and may block. They give anything that Jackson writes, or throw a {@link Refusal}.
 */
public interface Registry {
    /** Who may use a route. */
    enum Audience {
        ANYONE,
        SIGNED_IN,
        ADMINS
    }

    /**
     * Serves {@code /api/extensions/<name><path>}.
     *
     * @param path such as {@code /orders/:id}
     */
    void route(String method, String path, Audience audience, Function<Request, ?> handler);

    /**
     * Hears every committed change to a table, at least once and in order, on one node. A change comes again for as
     * long as the listener throws.
     */
    void onChange(String database, String table, Consumer<RecordChange> listener);

    /** Answers {@code ctx.bus.call("<name>.<address>", message)}, from scripts on any node. */
    void serve(String address, Function<JsonNode, ?> handler);

    /** A database's records with an admin's rights, for use in handlers. */
    Records records(String database);

    /**
     * Deploys a verticle on the server's Vert.x, once every extension has started, and undeploys it as the server
     * stops. The server does not start if it fails. Its code runs as Vert.x's rules say, so by default it must not block.
     */
    default void deploy(Supplier<? extends Deployable> verticle, DeploymentOptions options) {
        throw new UnsupportedOperationException("Only the server's registry deploys verticles.");
    }

    /** The server's event bus, which in a cluster is the clustered one. Rely only on its public addresses. */
    default EventBus eventBus() {
        throw new UnsupportedOperationException("Only the server's registry has a bus.");
    }
}
