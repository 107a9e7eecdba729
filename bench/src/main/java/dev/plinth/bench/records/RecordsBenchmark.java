package dev.plinth.bench.records;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Rounds;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.Memory;
import dev.plinth.bench.server.ServerProcess;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Get, list and insert, with a user's token and an owner rule, beside PocketBase and PostgREST. */
@Command(
        description = "Measure get, list and insert beside PocketBase and PostgREST.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        sortOptions = false)
public final class RecordsBenchmark implements Runnable {
    private static final int CONNECTIONS = 32;

    /** Plinth's code is compiled as it runs, and the peers' is not. */
    private static final int JVM_WARM_UP_FACTOR = 5;

    @Option(names = "--posts", description = "The number of posts.")
    private int posts = 100_000;

    @Option(names = "--seconds", description = "The length of one run.")
    private int seconds = 4;

    @Option(names = "--rounds", description = "The number of runs of which the median is taken.")
    private int rounds = 3;

    @Option(
            names = "--warm-up",
            description = "Seconds of warming up for each workload; Plinth gets five times as many.")
    private int warmUpSeconds = 2;

    @Option(names = "--only", split = ",", description = "The workloads: ${COMPLETION-CANDIDATES}.")
    private Set<Workload> workloads = EnumSet.allOf(Workload.class);

    @Option(names = "--no-peers", description = "Measure Plinth alone.")
    private boolean noPeers;

    @Option(names = "--mariadb", description = "Also measure Plinth on MariaDB.")
    private boolean mariaDb;

    @Option(names = "--tenfold", description = "Also measure Plinth with ten times the posts.")
    private boolean tenfold;

    @Option(names = "--baseline", description = "Also measure the Plinth that is built in this other checkout.")
    private @Nullable Path baseline;

    @Option(names = "--plot", description = "The SVG file to write.")
    private Path plotFile = Workspace.checkout().resolve("bench/target/records.svg");

    @Override
    public void run() {
        if (seconds < 1 || rounds < 1 || warmUpSeconds < 1) {
            throw new CommandFailure("--seconds, --rounds and --warm-up must each be 1 or more.");
        }
        Blog blog = new Blog(posts);
        try (Workspace workspace = new Workspace()) {
            Wrk wrk = new Wrk(workspace, CONNECTIONS);
            List<Entrant> entrants = start(workspace, blog);
            List<Contender> contenders = entrants.stream()
                    .flatMap(entrant -> entrant.contenders().stream())
                    .toList();
            Figures figures = new Figures(contenders);
            for (Workload workload : EnumSet.copyOf(workloads)) {
                List<Contender> rivals = contenders.stream()
                        .filter(contender -> contender.runs(workload))
                        .toList();
                entrants.forEach(entrant -> entrant.contenders().stream()
                        .filter(rivals::contains)
                        .forEach(rival -> checkAndWarmUp(wrk, entrant.blog(), rival, workload)));
                System.err.println("Measuring " + workload.label());
                Rounds.interleave(rounds, rivals, rival -> wrk.measure(rival.load(workload), seconds))
                        .forEach((rival, runs) -> figures.put(rival, workload, runs));
            }
            Files.writeString(plotFile, figures.chart().toString());
            System.out.printf(
                    Locale.ROOT,
                    "%,d posts; %d connections; the median of %d interleaved runs of %d s; %s.%n%n%s%n%s",
                    posts,
                    CONNECTIONS,
                    rounds,
                    seconds,
                    MarkdownTable.machine(),
                    figures.table(),
                    footprints(entrants));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private List<Entrant> start(Workspace workspace, Blog blog) {
        System.err.println("Starting and filling the servers");
        List<Entrant> entrants = new ArrayList<>(List.of(PlinthEntry.start(workspace, blog)));
        if (mariaDb) {
            entrants.add(PlinthEntry.startOnMariaDb(workspace, blog));
        }
        if (tenfold) {
            entrants.add(PlinthEntry.startTenfold(workspace, blog));
        }
        if (baseline != null) {
            entrants.add(PlinthEntry.startBaseline(baseline, workspace, blog));
        }
        if (!noPeers) {
            entrants.addAll(List.of(PocketBaseEntry.start(workspace, blog), PostgrestEntry.start(workspace, blog)));
        }
        return entrants;
    }

    private void checkAndWarmUp(Wrk wrk, Blog blog, Contender contender, Workload workload) {
        System.err.println("Checking and warming up " + workload.label() + ": " + contender.name());
        new Answers(blog, contender).check(workload);
        int factor = contender.kind() == Contender.Kind.PLINTH_USER ? JVM_WARM_UP_FACTOR : 1;
        wrk.warmUp(contender.load(workload), factor * warmUpSeconds, workload.inEveryAnswer());
    }

    private MarkdownTable footprints(List<Entrant> entrants) {
        System.err.println("Measuring memory and restarts");
        MarkdownTable table = new MarkdownTable(
                "Server", "MB after the load", "Its database, MB", "MB idle after a restart", "Restart, seconds");
        for (Entrant entrant : entrants) {
            ServerProcess process = entrant.process();
            double loaded = Memory.megabytes(process.handle());
            double database = entrant.databaseMemory().getAsDouble();
            List<Duration> restarts =
                    Stream.generate(process::restart).limit(rounds).toList();
            table.row(
                    entrant.name(),
                    loaded,
                    database > 0 ? database : "–",
                    Memory.megabytes(process.handle()),
                    Samples.of(restarts, restart -> restart.toMillis() / 1e3).median());
        }
        return table;
    }
}
