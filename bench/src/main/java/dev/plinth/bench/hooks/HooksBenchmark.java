package dev.plinth.bench.hooks;

import static java.util.Objects.requireNonNull;

import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Rounds;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.PocketBaseServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows what a small before-hook costs inserts, and how a trivial route compares with a get, beside PocketBase. */
@Command(mixinStandardHelpOptions = true, description = "Measure hooks, routes, and the memory of functions.")
public final class HooksBenchmark implements Runnable {
    private static final String TABLE = """
            {"columns": [{"name": "title", "type": "varchar"}, {"name": "slug", "type": "varchar"},
              {"name": "views", "type": "int"}], "viewRule": "", "createRule": "@request.auth.id != ''"}""";

    private static final String HOOK = """
            if (ctx.record.title.length > 100) ctx.fail(422, "The title is too long.");
            ctx.record.slug = ctx.record.title.toLowerCase().replaceAll(" ", "-");""";

    @Option(names = "--seconds", description = "The length of each run (${DEFAULT-VALUE}).")
    private int seconds = 10;

    @Option(names = "--rounds", description = "Runs of each kind; their median is given (${DEFAULT-VALUE}).")
    private int rounds = 3;

    @Option(names = "--connections", description = "How many clients ask at once (${DEFAULT-VALUE}).")
    private int connections = 64;

    @Option(names = "--no-peers", description = "Leave PocketBase out.")
    private boolean noPeers;

    /** The same four loads on one server. */
    private record Loads(String server, Load plain, Load hooked, Load get, Load route) {
        static Loads on(String server, URI url, String token) {
            Load plain = insert(url, "plain", token);
            String record = "/api/collections/plain/records/"
                    + plain.sendOne(1).path("id").asText();
            return new Loads(
                    server,
                    plain,
                    insert(url, "hooked", token),
                    Load.get(url, record),
                    Load.get(url, "/api/hello?name=n{n}").numbered(1, 1_000_000));
        }

        List<Load> all() {
            return List.of(plain, hooked, get, route);
        }
    }

    @Override
    public void run() {
        try (Workspace workspace = new Workspace()) {
            PlinthServer plinth =
                    PlinthServer.start(workspace, "{\"plain\": %s, \"hooked\": %s}".formatted(TABLE, TABLE), Map.of());
            MarkdownTable footprint = Footprint.measure(plinth);
            ApiClient admin = plinth.admin().client();
            admin.send(
                    "POST",
                    "/api/hook_definition",
                    Map.of("name", "slug", "collection", "hooked", "event", "beforeCreate", "code", HOOK));
            admin.send(
                    "POST",
                    "/api/route_definition",
                    Map.of("path", "/hello", "rule", "", "code", "return {hello: ctx.query.name}"));
            List<Loads> servers = new ArrayList<>();
            servers.add(Loads.on(
                    "Plinth",
                    plinth.url(),
                    plinth.register("writer@example.com").token()));
            if (!noPeers) {
                servers.add(pocketBase(workspace));
            }
            System.out.println(rates(new Wrk(workspace, connections), servers));
            System.out.println(footprint);
            System.out.println(MarkdownTable.machine());
        }
    }

    private static Loads pocketBase(Workspace workspace) {
        workspace.write(
                "pocketbase/pb_hooks/benchmark.pb.js", Workspace.resource(HooksBenchmark.class, "pocketbase-hooks.js"));
        PocketBaseServer server =
                PocketBaseServer.start(workspace, Workspace.resource(HooksBenchmark.class, "pocketbase-migration.js"));
        return Loads.on(PocketBaseServer.NAME, server.process().url(), server.userToken());
    }

    private static Load insert(URI server, String table, String token) {
        return Load.post(
                        server,
                        "/api/collections/" + table + "/records",
                        "{\"title\": \"My Post {n}\", \"views\": {n}}")
                .withToken(token)
                .numbered(1, 1_000_000);
    }

    private MarkdownTable rates(Wrk wrk, List<Loads> servers) {
        for (Loads loads : servers) {
            wrk.warmUp(loads.plain(), 2 * seconds, "My Post ");
            wrk.warmUp(loads.hooked(), 2 * seconds, "my-post-");
            wrk.warmUp(loads.get(), 2 * seconds, "My Post ");
            wrk.warmUp(loads.route(), 2 * seconds, "hello");
        }
        List<Load> all = servers.stream().flatMap(loads -> loads.all().stream()).toList();
        Map<Load, List<Wrk.Result>> runs = Rounds.interleave(rounds, all, load -> wrk.measure(load, seconds));
        MarkdownTable table = new MarkdownTable(
                "Requests a second, " + connections + " connections",
                "Insert",
                "With a before-hook",
                "% of insert",
                "Get",
                "A route",
                "% of get");
        for (Loads loads : servers) {
            double[] rates = loads.all().stream()
                    .mapToDouble(load ->
                            Wrk.Result.median(requireNonNull(runs.get(load))).requestsPerSecond())
                    .toArray();
            table.row(
                    loads.server(),
                    rates[0],
                    rates[1],
                    100 * rates[1] / rates[0],
                    rates[2],
                    rates[3],
                    100 * rates[3] / rates[2]);
        }
        return table;
    }
}
