package dev.plinth.gateway.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** {@code GET /metrics}, in Prometheus's text format. */
public final class MetricsRoute {
    private final Bus bus;
    private final AtomicInteger sockets;

    public MetricsRoute(Bus bus, AtomicInteger sockets) {
        this.bus = bus;
        this.sockets = sockets;
    }

    public void mount(Routes routes) {
        routes.get("/metrics", Route.Audience.ADMINS, "Give the metrics, for Prometheus", exchange -> {
            exchange.caller().requireAdmin("read the metrics");
            return bus.call(ChangesContract.STATUS, Nothing.NOTHING)
                    .compose(status -> bus.call(GroupsContract.LIST, exchange.scope())
                            .map(groups -> render(status, groups.items())))
                    .map(text -> Reply.content("text/plain; version=0.0.4; charset=utf-8", text.getBytes(UTF_8)));
        });
    }

    private String render(ChangesContract.Status status, List<GroupsContract.Group> groups) {
        return gauge(
                        "plinth_outbox_entries",
                        "Committed batches of events that the relay has yet to number.",
                        Map.of("", status.unsent()))
                + gauge("plinth_realtime_sockets", "WebSockets open on this gateway.", Map.of("", (long) sockets.get()))
                + gauge(
                        "plinth_group_lag",
                        "Events after a consumer group's checkpoint.",
                        groups.stream().collect(Collectors.toMap(MetricsRoute::labels, GroupsContract.Group::lag)))
                + gauge(
                        "plinth_group_dead_letters",
                        "Events that a consumer group gave up on.",
                        groups.stream()
                                .collect(Collectors.toMap(MetricsRoute::labels, GroupsContract.Group::deadLetters)));
    }

    private static String gauge(String name, String help, Map<String, Long> byLabels) {
        StringBuilder text = new StringBuilder("# HELP " + name + " " + help + "\n# TYPE " + name + " gauge\n");
        new TreeMap<>(byLabels)
                .forEach((labels, value) -> text.append(name)
                        .append(labels)
                        .append(' ')
                        .append(value)
                        .append('\n'));
        return text.toString();
    }

    private static String labels(GroupsContract.Group group) {
        return "{database=%s,collection=%s,group=%s,owner=%s}"
                .formatted(
                        quoted(group.database()),
                        quoted(group.collection()),
                        quoted(group.name()),
                        quoted(group.owner()));
    }

    private static String quoted(String value) {
        return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
    }
}
