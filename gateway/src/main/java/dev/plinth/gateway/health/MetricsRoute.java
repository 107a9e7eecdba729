package dev.plinth.gateway.health;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;

import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;

/** {@code GET /metrics}, and the figures of the whole installation, which every gateway adds to its own. */
public final class MetricsRoute {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);
    private static final int MOST_SCRAPES = 4;
    /** Users name groups, so only so many get labels of their own. */
    private static final int MOST_GROUPS = 100;

    private final Bus bus;
    private final Telemetry telemetry;
    private final Procedures scrapes;

    public MetricsRoute(Bus bus, LongSupplier sockets) {
        this.bus = bus;
        this.telemetry = Telemetry.of(bus.vertx());
        this.scrapes = new Procedures(bus.vertx(), "readings of the metrics", MOST_SCRAPES);
        telemetry.source(
                "sockets",
                readings -> readings.gauge(
                        "plinth_realtime_sockets", "WebSockets open on this gateway.", sockets.getAsLong()));
    }

    public void mount(Routes routes) {
        telemetry.source("outbox", this::outbox);
        telemetry.source("groups", this::groups);
        routes.get("/metrics", ADMINS, "Give the metrics, for Prometheus")
                .responds(200, Payload.text("The answering process's figures, in Prometheus's text format."))
                .handle(_ -> scrapes.run(() -> Reply.content(Telemetry.CONTENT_TYPE, telemetry.scrape())));
    }

    private void outbox(ScrapeGauges readings) {
        ChangesContract.Status status = bus.call(ChangesContract.STATUS.waiting(TIMEOUT), Nothing.NOTHING)
                .await();
        readings.gauge(
                "plinth_outbox_entries",
                "Committed batches of events that the relay has yet to number.",
                status.unsent());
        readings.counter(
                "plinth_events_total",
                "Events that the relay has numbered.",
                status.heads().values().stream().mapToLong(Long::longValue).sum());
    }

    private void groups(ScrapeGauges readings) {
        if (bus.nodes().running("realtime").isEmpty()) {
            return;
        }
        List<GroupsContract.Group> groups = bus.call(GroupsContract.LIST.waiting(TIMEOUT), Scope.SYSTEM)
                .await()
                .items();
        readings.gauge("plinth_groups", "Consumer groups.", groups.size());
        groups.stream()
                .sorted(Comparator.comparingLong(group -> -(group.lag() + group.deadLetters())))
                .limit(MOST_GROUPS)
                .forEach(group -> {
                    String[] labels = {
                        "database",
                        group.database(),
                        "collection",
                        group.collection(),
                        "group",
                        group.name(),
                        "owner",
                        group.owner()
                    };
                    readings.gauge(
                            "plinth_group_lag", "Events after a consumer group's checkpoint.", group.lag(), labels);
                    readings.gauge(
                            "plinth_group_dead_letters",
                            "Events that a consumer group gave up on.",
                            group.deadLetters(),
                            labels);
                });
    }
}
