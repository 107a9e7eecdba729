package dev.plinth.bench.soak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Arrivals;
import dev.plinth.bench.measure.Arrivals.Answer;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.Memory;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Tool;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Run a mixed load for a long time, and show whether memory or the outbox grows.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class SoakBenchmark implements Runnable {
    private static final int READINGS = 10;
    private static final double MEGABYTE = 1 << 20;

    @Option(names = "--minutes", description = "How long it runs.")
    private int minutes = 20;

    @Option(names = "--rate", description = "Requests a second.")
    private int rate = 500;

    private final MarkdownTable table = new MarkdownTable(
            "Minute",
            "Failures",
            "Events received",
            "Heap, MB",
            "Outside it, MB",
            "Outbox",
            "Threads",
            "Live objects, MB");

    @Override
    public void run() {
        try (Workspace workspace = new Workspace();
                Arrivals arrivals = new Arrivals()) {
            PlinthServer plinth = PlinthServer.start(workspace, Blog.snapshot(), Map.of("ACCESS_TOKEN_TTL", "24h"));
            PlinthServer.Account user = plinth.register("reader@example.com");
            List<Load> mix = Mix.prepare(workspace, plinth, user);
            mix.forEach(load -> load.sendOne(1));
            // The JVM's compiler has yet to make the full rate possible.
            arrivals.send(mix, rate / 10.0, 20);
            Listeners listeners = workspace.own(new Listeners(plinth.url(), user.token(), Mix.WATCHED_TABLE));
            int seconds = 60 * minutes / READINGS;
            for (int reading = 1; reading <= READINGS; reading++) {
                addRow(plinth, reading, arrivals.send(mix, rate, seconds), listeners.takeEvents());
                System.err.println(table.toString().lines().toList().getLast());
            }
        }
        System.out.printf("%,d requests a second; %s.%n%n%s", rate, MarkdownTable.machine(), table);
    }

    private void addRow(PlinthServer plinth, int reading, List<Answer> answers, long events) {
        String metrics = metrics(plinth);
        double heap = sum(metrics, "jvm_memory_committed_bytes{area=\"heap\"}") / MEGABYTE;
        table.row(
                (double) reading * minutes / READINGS,
                failures(answers),
                events,
                heap,
                Memory.megabytes(plinth.process().handle()) - heap,
                Math.round(sum(metrics, "plinth_outbox_entries")),
                sum(metrics, "jvm_threads_current"),
                reading == 1 || reading == READINGS ? liveHeap(plinth) : "–");
    }

    /** As "3 of 503, 1 of 0", by status. */
    private static String failures(List<Answer> answers) {
        Map<Integer, Long> byStatus = answers.stream()
                .filter(answer -> !answer.succeeded())
                .collect(groupingBy(Answer::status, TreeMap::new, counting()));
        return byStatus.isEmpty()
                ? "0"
                : byStatus.entrySet().stream()
                        .map(status -> status.getValue() + " of " + status.getKey())
                        .collect(joining(", "));
    }

    /** It forces a collection, which would hide a growing heap if it were done at each reading. */
    private static double liveHeap(PlinthServer plinth) {
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        Tool.run(
                List.of(jcmd.toString(), Long.toString(plinth.process().handle().pid()), "GC.run"));
        return sum(metrics(plinth), "jvm_memory_used_bytes{area=\"heap\"}") / MEGABYTE;
    }

    private static String metrics(PlinthServer plinth) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        plinth.admin().client().download("/metrics", text, new ProgressMeter(Terminal.ofThisProcess(), "Metrics", 0));
        return text.toString(UTF_8);
    }

    private static double sum(String metrics, String series) {
        return metrics.lines()
                .filter(line -> line.startsWith(series))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .reduce(Double::sum)
                .orElseThrow(() -> new CommandFailure("The server has no metric " + series));
    }
}
