package dev.plinth.bench.realtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.Memory;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.PocketBaseServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Gatherers;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Fan-out beside PocketBase's, idle sockets under a small heap, and the outbox under inserts. */
@Command(
        description = "Measure realtime fan-out beside PocketBase, idle sockets, and the outbox.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        sortOptions = false)
public final class RealtimeBenchmark implements Callable<Integer> {
    private static final String MESSAGES = "/api/collections/messages/records";
    private static final String RULE = "@request.auth.id != ''";
    private static final String TEXT = "A line of chat, about as long as people tend to write them.";
    private static final String SNAPSHOT = """
            {"messages": {"columns": [{"name": "text", "type": "text"}, {"name": "sent", "type": "bigint"}], "listRule": "%s"}}""".formatted(RULE);

    @Option(names = "--subscribers", description = "The subscribers that get every event.")
    private int subscribers = 1_000;

    @Option(names = "--rates", split = ",", description = "Writes a second, each of one record.")
    private List<Integer> rates = List.of(55, 200);

    @Option(names = "--seconds", description = "The length of one run.")
    private int seconds = 8;

    @Option(names = "--rounds", description = "The number of runs, of which that with the median p99 is shown.")
    private int rounds = 3;

    @Option(names = "--idle", description = "The number of idle sockets.")
    private int idle = 10_000;

    private record Run(Receipts.Summary got, double perSecond, double percentDelivered) {}

    @Override
    public Integer call() throws InterruptedException {
        MarkdownTable table = new MarkdownTable(
                "Server",
                "Writes a second asked",
                "Deliveries a second",
                "Delivered, %",
                "Median, ms",
                "p99, ms",
                "Worst run's p99, ms");
        try (Workspace workspace = new Workspace()) {
            PlinthServer plinth = PlinthServer.start(workspace, SNAPSHOT, Map.of("PLINTH_JAVA_OPTIONS", "-Xmx512m"));
            String token = plinth.register("reader@example.com").token();
            try (Subscribers crowd = new Subscribers()) {
                crowd.addToPlinth(subscribers, plinth.url(), token);
                fanOut(table, "Plinth", plinth.admin().client(), crowd);
            }
            PocketBaseServer peer = PocketBaseServer.start(workspace, "migrate(() => {})");
            peer.admin()
                    .send(
                            "POST",
                            "/api/collections",
                            Map.of(
                                    "name",
                                    "messages",
                                    "listRule",
                                    RULE,
                                    "schema",
                                    List.of(
                                            Map.of("name", "text", "type", "text"),
                                            Map.of("name", "sent", "type", "number"))));
            try (Subscribers crowd = new Subscribers()) {
                crowd.addToPocketBase(subscribers, peer.process().url(), peer.userToken());
                fanOut(table, PocketBaseServer.NAME, peer.admin(), crowd);
            }
            peer.process().close();
            System.out.printf(
                    Locale.ROOT,
                    "%,d subscribers; runs of %d s; %s.%n%n%s%n",
                    subscribers,
                    seconds,
                    MarkdownTable.machine(),
                    table);
            System.out.println(idleSockets(plinth, token));
            System.out.println(outboxUnderInserts(workspace, plinth));
        }
        return 0;
    }

    private void fanOut(MarkdownTable table, String name, ApiClient writer, Subscribers crowd)
            throws InterruptedException {
        System.err.println("Warming up and measuring " + name);
        crowd.receipts.take(subscribers * write(writer, rates.getLast(), Duration.ofSeconds(2L * seconds)));
        for (int rate : rates) {
            List<Run> runs = new ArrayList<>();
            while (runs.size() < rounds) {
                runs.add(run(writer, crowd, rate));
            }
            runs.sort(Comparator.comparingInt(run -> run.got().p99Millis()));
            Run median = runs.get(runs.size() / 2);
            table.row(
                    name,
                    rate,
                    median.perSecond(),
                    runs.stream().mapToDouble(Run::percentDelivered).min().orElseThrow(),
                    median.got().medianMillis(),
                    median.got().p99Millis(),
                    runs.getLast().got().p99Millis());
        }
    }

    private Run run(ApiClient writer, Subscribers crowd, int rate) throws InterruptedException {
        long started = Receipts.nowMicros();
        long expected = subscribers * write(writer, rate, Duration.ofSeconds(seconds));
        Receipts.Summary got = crowd.receipts.take(expected);
        return new Run(
                got, got.deliveries() * 1e6 / (got.lastAtMicros() - started), 100.0 * got.deliveries() / expected);
    }

    /** Writes on a fixed schedule, with a few under way at once so that one slow answer does not thin the load. Gives their number. */
    private static long write(ApiClient writer, int rate, Duration length) {
        long start = System.nanoTime();
        return LongStream.range(0, rate * length.toSeconds())
                .boxed()
                .takeWhile(_ -> System.nanoTime() - start < length.toNanos())
                .gather(Gatherers.mapConcurrent(16, index -> {
                    LockSupport.parkNanos(start + index * 1_000_000_000L / rate - System.nanoTime());
                    return writer.send("POST", MESSAGES, Map.of("text", TEXT, "sent", Receipts.nowMicros()));
                }))
                .filter(created -> created.has("id"))
                .count();
    }

    private String idleSockets(PlinthServer plinth, String token) throws InterruptedException {
        try (Subscribers crowd = new Subscribers()) {
            crowd.addToPlinth(idle, plinth.url(), token);
            Thread.sleep(Duration.ofSeconds(seconds));
            double megabytes = Memory.megabytes(plinth.process().handle());
            long reached = crowd.receipts
                    .take(idle * write(plinth.admin().client(), 1, Duration.ofSeconds(1)))
                    .deliveries();
            return String.format(
                    Locale.ROOT,
                    "%,d idle subscribed sockets under -Xmx512m: the process holds %,.0f MB, and the next event reached %,d.",
                    idle,
                    megabytes,
                    reached);
        }
    }

    private String outboxUnderInserts(Workspace workspace, PlinthServer plinth) throws InterruptedException {
        Load inserts = Load.post(plinth.url(), MESSAGES, "{\"text\": \"" + TEXT + "\"}")
                .withToken(plinth.admin().token());
        CompletableFuture<Wrk.Result> run =
                CompletableFuture.supplyAsync(() -> new Wrk(workspace, 32).measure(inserts, 2 * seconds));
        long longest = 0;
        while (!run.isDone()) {
            Thread.sleep(250);
            longest = Math.max(longest, outboxEntries(plinth));
        }
        return String.format(
                Locale.ROOT,
                "At %,.0f inserts a second, the outbox held at most %,d entries.",
                run.join().requestsPerSecond(),
                longest);
    }

    private static long outboxEntries(PlinthServer plinth) {
        String gauge = "plinth_outbox_entries ";
        ByteArrayOutputStream metrics = new ByteArrayOutputStream();
        try (ProgressMeter progress = new ProgressMeter(Terminal.ofThisProcess(), "Reading the metrics", 0)) {
            plinth.admin().client().download("/metrics", metrics, progress);
        }
        return metrics.toString(UTF_8)
                .lines()
                .filter(line -> line.startsWith(gauge))
                .mapToLong(line -> Long.parseLong(line.substring(gauge.length())))
                .findFirst()
                .orElseThrow();
    }
}
