package dev.plinth.launcher.monitoring;

import static dev.plinth.core.settings.SettingRegistry.OTEL_EXPORTER_OTLP_ENDPOINT;
import static dev.plinth.core.settings.SettingRegistry.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.bus.Nodes;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.telemetry.Telemetry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.internal.VertxInternal;
import java.util.stream.Collectors;

/** Sets up what every process reports, whichever services it runs. */
public final class Monitoring {
    private Monitoring() {}

    /** Vert.x gets a tracer only when there is somewhere to send spans. */
    public static VertxBuilder vertxBuilder(Settings settings) {
        boolean traced =
                settings.isSet(OTEL_EXPORTER_OTLP_ENDPOINT) || settings.isSet(OTEL_EXPORTER_OTLP_TRACES_ENDPOINT);
        return traced ? Vertx.builder().withTracer(_ -> new StatementTracer()) : Vertx.builder();
    }

    /** For a Vert.x from {@link #vertxBuilder}. Closing the result sends the spans that are still waiting. */
    public static AutoCloseable start(Bus bus, Settings settings) {
        Telemetry telemetry = Telemetry.of(bus.vertx());
        telemetry.source("nodes", readings -> nodes(bus.nodes(), readings));
        return ((VertxInternal) bus.vertx()).tracer() instanceof StatementTracer statements
                ? OpenTelemetryTracer.install(
                        telemetry, statements, settings, bus.nodes().self())
                : () -> {};
    }

    private static void nodes(Nodes nodes, ScrapeGauges readings) {
        Node self = nodes.self();
        // Micrometer keeps the ending of plinth_node_info only if it follows a dot.
        readings.gauge(
                "plinth.node.info",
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
