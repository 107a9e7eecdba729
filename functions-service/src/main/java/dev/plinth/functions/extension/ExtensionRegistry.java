package dev.plinth.functions.extension;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.http.PathPattern;
import dev.plinth.functions.api.RecordChange;
import dev.plinth.functions.api.Records;
import dev.plinth.functions.api.Registry;
import dev.plinth.functions.api.Request;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.eventbus.EventBus;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** What one extension has registered. */
final class ExtensionRegistry implements Registry {
    private static final Set<String> METHODS = Set.of("GET", "POST", "PUT", "PATCH", "DELETE");

    private final Bus bus;
    private final String name;
    private final ChangeListeners listeners;
    private final List<Route> routes = new ArrayList<>();
    private final Map<String, Function<JsonNode, ?>> addresses = new LinkedHashMap<>();
    private final List<Deployment> deployments = new ArrayList<>();

    record Route(String method, PathPattern pattern, Audience audience, Function<Request, ?> handler) {}

    record Deployment(Supplier<? extends Deployable> verticle, DeploymentOptions options) {}

    ExtensionRegistry(Bus bus, String name, ChangeListeners listeners) {
        this.bus = bus;
        this.name = name;
        this.listeners = listeners;
    }

    @Override
    public void route(String method, String path, Audience audience, Function<Request, ?> handler) {
        if (!METHODS.contains(method) || !path.startsWith("/")) {
            throw new IllegalArgumentException(method + " " + path + " is not like GET /orders/:id");
        }
        routes.add(
                new Route(method, PathPattern.checked("/" + name + (path.equals("/") ? "" : path)), audience, handler));
    }

    @Override
    public void onChange(String database, String table, Consumer<RecordChange> listener) {
        listeners.add(database, table, listener);
    }

    @Override
    public void serve(String address, Function<JsonNode, ?> handler) {
        if (addresses.putIfAbsent(name + "." + address, handler) != null) {
            throw new IllegalArgumentException("The address " + address + " is served twice");
        }
    }

    @Override
    public Records records(String database) {
        return new BusRecords(bus, new Scope(database, new Caller.Service()));
    }

    @Override
    public void deploy(Supplier<? extends Deployable> verticle, DeploymentOptions options) {
        deployments.add(new Deployment(verticle, options));
    }

    @Override
    public EventBus eventBus() {
        return bus.vertx().eventBus();
    }

    List<Deployment> deployments() {
        return deployments;
    }

    List<Route> routes() {
        return routes;
    }

    Map<String, Function<JsonNode, ?>> addresses() {
        return addresses;
    }
}
