package dev.plinth.e2e.faults;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.Signals;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * One node, in a JVM of its own. It listens on 127.0.2.n, and the others reach it through proxies on 127.0.1.n. Each
 * start has a new data folder, as a container would.
 */
final class Member {
    private final int number;
    private final Switchyard.Side side;
    private final String services;
    private final int httpPort = Scratch.freePort();
    private final int managementPort = Scratch.freePort();
    private final StringBuilder earlierOutput = new StringBuilder();
    private volatile PlinthProcess process;
    private CompletableFuture<?> portsClosed;

    Member(int number, Switchyard.Side side, String services) {
        this.number = number;
        this.side = side;
        this.services = services;
    }

    String name() {
        return "node-" + number;
    }

    Switchyard.Side side() {
        return side;
    }

    String publicHost() {
        return "127.0.1." + number;
    }

    boolean runs(String service) {
        return services.contains(service);
    }

    URI url() {
        return URI.create("http://" + host() + ":" + httpPort);
    }

    boolean hasConnectedFrom(long port) {
        return process != null && SocketOwners.owns(process.handle(), port);
    }

    void launch(List<String> java, Map<String, String> common, Switchyard network) {
        Map<String, String> settings = new HashMap<>(common);
        settings.putAll(Map.of(
                "NODE_NAME", name(),
                "SERVICES", services,
                "CLUSTER_HOST", host(),
                "CLUSTER_PUBLIC_HOST", publicHost(),
                "SERVER_HOST", host(),
                "SERVER_PORT", Integer.toString(httpPort),
                "MANAGEMENT_HOST", host(),
                "MANAGEMENT_PORT", Integer.toString(managementPort)));
        List<Closeable> proxies = Stream.of("CLUSTER_PORT", "CLUSTER_BUS_PORT")
                .map(name -> Integer.parseInt(common.get(name)))
                .map(port -> network.forward(
                        new InetSocketAddress(publicHost(), port), new InetSocketAddress(host(), port), side))
                .toList();
        if (process != null) {
            earlierOutput.append(process.output());
        }
        process = new PlinthProcess(java, PlinthProcess.CLASS_PATH, Scratch.folder(), settings, "serve");
        portsClosed = process.handle().onExit().thenRun(() -> proxies.forEach(Member::close));
    }

    void awaitReady() {
        process.awaitReady();
        Client probes = Client.at(URI.create("http://" + host() + ":" + managementPort));
        Eventually.passes(() -> probes.get("/ready").expect(200));
    }

    void kill() {
        if (process != null) {
            process.kill();
            portsClosed.join();
        }
    }

    void stop() {
        process.close();
        portsClosed.join();
    }

    void signal(String name) {
        Signals.send(name, process.handle().pid());
    }

    String output() {
        return earlierOutput + (process == null ? "" : process.output());
    }

    @Override
    public String toString() {
        return name() + " (" + services + ")";
    }

    private String host() {
        return "127.0.2." + number;
    }

    private static void close(Closeable proxy) {
        try {
            proxy.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
