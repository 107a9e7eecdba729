package dev.plinth.bench.hooks;

import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows what a small before-hook costs inserts, on two tables that differ in nothing else. */
@Command(mixinStandardHelpOptions = true, description = "Measure inserts with and without a before-hook.")
public final class HooksBenchmark implements Runnable {
    private static final String TABLE = """
            {"columns": [{"name": "title", "type": "varchar"}, {"name": "slug", "type": "varchar"},
              {"name": "views", "type": "int"}], "createRule": "@request.auth.id != ''"}""";

    private static final String HOOK = """
            if (ctx.record.title.length > 100) ctx.fail(422, "The title is too long.");
            ctx.record.slug = ctx.record.title.toLowerCase().replaceAll(" ", "-");""";

    @Option(names = "--seconds", description = "The length of each run (${DEFAULT-VALUE}).")
    private int seconds = 10;

    @Option(names = "--rounds", description = "Runs of each kind; their median is given (${DEFAULT-VALUE}).")
    private int rounds = 3;

    @Option(names = "--connections", description = "How many clients write at once (${DEFAULT-VALUE}).")
    private int connections = 64;

    @Override
    public void run() {
        try (Workspace workspace = new Workspace()) {
            PlinthServer plinth =
                    PlinthServer.start(workspace, "{\"plain\": %s, \"hooked\": %s}".formatted(TABLE, TABLE), Map.of());
            plinth.admin()
                    .client()
                    .send(
                            "POST",
                            "/api/hook_definition",
                            Map.of("name", "slug", "collection", "hooked", "event", "beforeCreate", "code", HOOK));
            String token = plinth.register("writer@example.com").token();
            measure(new Wrk(workspace, connections), insert(plinth, "plain", token), insert(plinth, "hooked", token));
        }
    }

    private static Load insert(PlinthServer plinth, String table, String token) {
        return Load.post(
                        plinth.url(),
                        "/api/collections/" + table + "/records",
                        "{\"title\": \"My Post {n}\", \"views\": {n}}")
                .withToken(token)
                .numbered(1, 1_000_000);
    }

    private void measure(Wrk wrk, Load plain, Load hooked) {
        wrk.warmUp(plain, 2 * seconds, "My Post ");
        wrk.warmUp(hooked, 2 * seconds, "my-post-");
        List<Wrk.Result> plainRuns = new ArrayList<>();
        List<Wrk.Result> hookedRuns = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            plainRuns.add(wrk.measure(plain, seconds));
            hookedRuns.add(wrk.measure(hooked, seconds));
        }
        Wrk.Result without = Wrk.Result.median(plainRuns);
        Wrk.Result with = Wrk.Result.median(hookedRuns);
        System.out.println(new MarkdownTable(
                        "Insert, " + connections + " connections", "Inserts a second", "p99, ms", "% of the first")
                .row("No hook", without.requestsPerSecond(), without.p99Millis(), 100)
                .row(
                        "A small before-hook",
                        with.requestsPerSecond(),
                        with.p99Millis(),
                        100 * with.requestsPerSecond() / without.requestsPerSecond()));
        System.out.println(MarkdownTable.machine());
    }
}
