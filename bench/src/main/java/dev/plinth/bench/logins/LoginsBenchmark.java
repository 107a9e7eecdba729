package dev.plinth.bench.logins;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows what a burst of logins, at the default cost of hashing, does to other people's reads. */
@Command(mixinStandardHelpOptions = true, description = "Measure reads alone, and during a burst of logins.")
public final class LoginsBenchmark implements Runnable {
    private static final int POSTS = 10_000;
    private static final int READERS = 32;
    private static final int SIGNING_IN = 32;
    private static final String EMAIL = "person{n}@example.com";
    private static final String CREDENTIALS =
            Json.tree(Map.of("email", EMAIL, "password", "a password to hash")).toString();

    @Option(names = "--seconds", description = "The length of each run (${DEFAULT-VALUE}).")
    private int seconds = 10;

    @Option(names = "--rounds", description = "Runs of each kind; their median is given (${DEFAULT-VALUE}).")
    private int rounds = 3;

    @Override
    public void run() {
        try (Workspace workspace = new Workspace()) {
            PlinthServer plinth = PlinthServer.start(workspace, Blog.snapshot(), Map.of());
            PlinthServer.Account reader = plinth.register("reader@example.com");
            new Blog(POSTS).seed(workspace, plinth, reader.id());
            for (int person = 1; person <= SIGNING_IN; person++) {
                Load.post(plinth.url(), "/api/auth/register", CREDENTIALS).sendOne(person);
            }
            measure(
                    workspace,
                    Load.get(plinth.url(), "/api/collections/posts/records/{n}")
                            .withToken(reader.token())
                            .numbered(1, POSTS),
                    Load.post(plinth.url(), "/api/auth/login", CREDENTIALS).numbered(1, SIGNING_IN));
        }
    }

    private void measure(Workspace workspace, Load read, Load login) {
        Wrk readers = new Wrk(workspace, READERS);
        Wrk crowd = new Wrk(workspace, SIGNING_IN);
        crowd.warmUp(login, seconds, "accessToken");
        readers.warmUp(read, 2 * seconds, "Post ");
        List<Wrk.Result> alone = new ArrayList<>();
        List<Wrk.Result> during = new ArrayList<>();
        List<Wrk.Result> logins = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            alone.add(readers.measure(read, seconds));
            CompletableFuture<Wrk.Result> burst = CompletableFuture.supplyAsync(() -> crowd.measure(login, seconds));
            during.add(readers.measure(read, seconds));
            logins.add(burst.join());
            drain(login);
        }
        report(
                Wrk.Result.median(alone),
                Wrk.Result.median(during),
                Samples.of(logins, Wrk.Result::requestsPerSecond).median());
    }

    /** Waits out the logins that wrk left in the queue, which would slow the next quiet run. */
    private static void drain(Load login) {
        for (int person = 1; person <= SIGNING_IN; person++) {
            login.sendOne(person);
        }
    }

    private static void report(Wrk.Result alone, Wrk.Result during, double loginsPerSecond) {
        System.out.println(new MarkdownTable(
                        "Get by id, " + READERS + " connections", "Reads a second", "p99, ms", "Logins a second")
                .row("Alone", alone.requestsPerSecond(), alone.p99Millis(), 0)
                .row(
                        "While " + SIGNING_IN + " connections log in",
                        during.requestsPerSecond(),
                        during.p99Millis(),
                        loginsPerSecond));
        System.out.println(MarkdownTable.machine());
    }
}
