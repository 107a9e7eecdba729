package dev.plinth.launcher.monitoring;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.bus.Nodes;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Readings;
import dev.plinth.core.telemetry.Telemetry;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sets up what every process reports, whichever services it runs. */
public final class Monitoring {
    private Monitoring() {}

    /** Closing the result sends the spans that are still waiting. */
    public static AutoCloseable start(Bus bus, Settings settings) {
        Telemetry telemetry = Telemetry.of(bus.vertx());
        // Lambdas, so that nothing is loaded before the first scrape.
        telemetry.source("jvm", readings -> JvmMetrics.report(readings));
        telemetry.source("nodes", readings -> nodes(bus.nodes(), readings));
        if (Stream.of("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
                .allMatch(name -> settings.text(name).isEmpty())) {
            return () -> {};
        }
        return OpenTelemetryTracer.install(telemetry, settings, bus.nodes().self());
    }

    private static void nodes(Nodes nodes, Readings readings) {
        Node self = nodes.self();
        readings.gauge(
                "plinth_node_info",
                "This process.",
                1,
                "name",
                self.name(),
                "version",
                self.version(),
                "services",
                String.join(",", self.services()));
        nodes.live().stream()
                .flatMap(node -> node.services().stream())
                .collect(Collectors.groupingBy(service -> service, Collectors.counting()))
                .forEach((service, count) -> readings.gauge(
                        "plinth_nodes",
                        "Live nodes that run a service, as this one sees them.",
                        count,
                        "service",
                        service));
    }
}
