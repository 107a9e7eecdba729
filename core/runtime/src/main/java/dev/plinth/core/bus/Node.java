package dev.plinth.core.bus;

import java.time.Instant;
import java.util.List;

/**
 * One running process.
 *
 * @param id new at every start; {@link Endpoint#on} takes it
 * @param name the same after a restart ({@code NODE_NAME})
 * @param services as {@code --services} spells them
 */
public record Node(
        String id, String name, String address, List<String> services, String version, Instant startedAt, Phase phase) {

    /** In order. A node answers calls in every phase, but others choose a ready one when there is one. */
    public enum Phase {
        STARTING,
        READY,
        DRAINING
    }

    public Node {
        services = List.copyOf(services);
    }

    public boolean runs(String service) {
        return services.contains(service);
    }

    Node in(Phase next) {
        return new Node(id, name, address, services, version, startedAt, next);
    }
}
