package dev.plinth.gateway.jobs;

import static dev.plinth.gateway.http.Route.Audience.PUBLIC;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.realtime.SocketRegistry;
import java.util.HashSet;
import java.util.Set;

/** The outside workers of one gateway verticle. */
final class WorkerRoute {
    private final Bus bus;
    private final Limits limits;
    private final SocketRegistry socketRegistry;
    private final Set<WorkerSocket> workers = new HashSet<>();

    WorkerRoute(Bus bus, Limits limits, SocketRegistry socketRegistry) {
        this.bus = bus;
        this.limits = limits;
        this.socketRegistry = socketRegistry;
    }

    void mount(Routes routes) {
        bus.listen(TasksContract.QUEUED, queued -> open().forEach(worker -> worker.announce(queued.queue())));
        routes.get("/api/workflow/ws", PUBLIC, "Open a workflow worker's WebSocket")
                .onReplica(OnReplica.TUNNEL)
                .streaming()
                .handle(exchange -> socketRegistry.upgrade(exchange, socket -> {
                    WorkerSocket worker = new WorkerSocket(bus, limits, socket);
                    open().add(worker);
                    worker.listen();
                }));
    }

    private Set<WorkerSocket> open() {
        workers.removeIf(WorkerSocket::isClosed);
        return workers;
    }
}
