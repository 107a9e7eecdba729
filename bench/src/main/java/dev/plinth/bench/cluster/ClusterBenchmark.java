package dev.plinth.bench.cluster;

import static java.util.Objects.requireNonNull;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Rounds;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows what the hop from a gateway to a query engine in another process costs a read by id, under an owner rule. */
@Command(mixinStandardHelpOptions = true, description = "Measure gets in one process, and across two.")
public final class ClusterBenchmark implements Runnable {
    @Option(names = "--seconds", description = "The length of each run (${DEFAULT-VALUE}).")
    private int seconds = 10;

    @Option(names = "--rounds", description = "Runs of each kind; their median is given (${DEFAULT-VALUE}).")
    private int rounds = 3;

    @Option(names = "--connections", description = "How many clients read at once (${DEFAULT-VALUE}).")
    private int connections = 64;

    @Option(names = "--posts", description = "The rows in the table (${DEFAULT-VALUE}).")
    private int posts = 100_000;

    @Override
    public void run() {
        try (Workspace workspace = new Workspace()) {
            Load together = gets(workspace, PlinthServer.start(workspace, Blog.snapshot(), Map.of()));
            Load apart = gets(workspace, startApart(workspace));
            measure(new Wrk(workspace, connections), together, apart);
        }
    }

    /** Gives the lone gateway. The other process has one too, which gets no requests. */
    private static PlinthServer startApart(Workspace workspace) {
        String backPort = Integer.toString(Workspace.freePort());
        Map<String, String> settings = new HashMap<>(Map.of(
                "CLUSTER_MEMBERS",
                "127.0.0.1:" + backPort,
                "CLUSTER_PORT",
                backPort,
                "JWT_SECRET",
                "a secret for benchmarks, of 32 bytes or more"));
        PlinthServer.start(workspace, Blog.snapshot(), settings);
        settings.put("SERVICES", "gateway");
        settings.put("CLUSTER_PORT", Integer.toString(Workspace.freePort()));
        return PlinthServer.start(workspace, Blog.snapshot(), settings);
    }

    private Load gets(Workspace workspace, PlinthServer plinth) {
        PlinthServer.Account user = plinth.register("reader@example.com");
        new Blog(posts).seed(workspace, plinth, user.id());
        return Load.get(plinth.url(), "/api/collections/posts/records/{n}")
                .withToken(user.token())
                .numbered(1, posts);
    }

    private void measure(Wrk wrk, Load together, Load apart) {
        List<Load> loads = List.of(together, apart);
        loads.forEach(load -> wrk.warmUp(load, 4 * seconds, "Post "));
        Map<Load, List<Wrk.Result>> runs = Rounds.interleave(rounds, loads, load -> wrk.measure(load, seconds));
        Wrk.Result one = Wrk.Result.median(requireNonNull(runs.get(together)));
        Wrk.Result two = Wrk.Result.median(requireNonNull(runs.get(apart)));
        System.out.println(new MarkdownTable(
                        "Get, " + connections + " connections", "Requests a second", "p99, ms", "% of the first")
                .row("One process", one.requestsPerSecond(), one.p99Millis(), 100)
                .row(
                        "Gateway and query engine apart",
                        two.requestsPerSecond(),
                        two.p99Millis(),
                        100 * two.requestsPerSecond() / one.requestsPerSecond()));
        System.out.println(MarkdownTable.machine());
    }
}
