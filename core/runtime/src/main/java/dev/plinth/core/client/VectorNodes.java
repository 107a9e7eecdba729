package dev.plinth.core.client;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import java.util.List;

/**
 * The nodes that run the vector service, by their names, which survive a restart. Two calls may give different answers.
 */
public record VectorNodes(Bus bus) {
    private static final String SERVICE = "vector";

    public static PlinthException noneIsLive() {
        return ErrorCode.UNAVAILABLE.because("No node of the vector service holds the index now. Try again shortly.");
    }

    public String self() {
        return bus.nodes().self().name();
    }

    /** All that may hold a shard, in order. */
    public List<String> live() {
        return running().stream().map(Node::name).distinct().toList();
    }

    /** Those that shards are placed on: none that is starting or stopping, unless there is no other. */
    public List<String> placed() {
        List<String> ready = running().stream()
                .filter(node -> node.phase() == Node.Phase.READY)
                .map(Node::name)
                .distinct()
                .toList();
        return ready.isEmpty() ? live() : ready;
    }

    public boolean isOnlyHere() {
        return running().equals(List.of(bus.nodes().self()));
    }

    /** Calls the newest process of that name. */
    public <Q, R> Future<R> call(String name, Endpoint<Q, R> endpoint, Q request) {
        return running().reversed().stream()
                .filter(node -> node.name().equals(name))
                .findFirst()
                .map(node -> bus.call(endpoint.on(node.id()), request))
                .orElseGet(() -> Future.failedFuture(noneIsLive()));
    }

    private List<Node> running() {
        return bus.nodes().running(SERVICE);
    }
}
