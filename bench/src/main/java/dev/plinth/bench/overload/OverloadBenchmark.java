package dev.plinth.bench.overload;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Arrivals;
import dev.plinth.bench.measure.Arrivals.Answer;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.measure.Wrk;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The load is a list with its total, which is costly enough that one machine can ask for five times too many. */
@Command(
        description = "Send several times the load that the server can take, and then half of what it can.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class OverloadBenchmark implements Runnable {
    private static final int CONNECTIONS = 8;
    private static final int CALIBRATION_SECONDS = 5;

    @Option(names = "--times", description = "The load, as a multiple of the sustainable one.")
    private int times = 5;

    @Option(names = "--seconds", description = "How long it lasts.")
    private int seconds = 20;

    @Option(names = "--posts", description = "The rows in the table.")
    private int posts = 100_000;

    private final MarkdownTable table = new MarkdownTable(
            "Load",
            "Sent a second",
            "Answered a second",
            "Median, ms",
            "503s a second",
            "Their median, ms",
            "Their p99, ms",
            "Other failures");

    @Override
    public void run() {
        try (Workspace workspace = new Workspace();
                Arrivals arrivals = new Arrivals()) {
            Load load = lists(workspace);
            Wrk wrk = new Wrk(workspace, CONNECTIONS);
            wrk.warmUp(load, CALIBRATION_SECONDS, "Post ");
            double sustainable = wrk.measure(load, CALIBRATION_SECONDS).requestsPerSecond();
            int brief = CALIBRATION_SECONDS;
            addRow("Half, before", arrivals.send(List.of(load), sustainable / 2, brief), brief);
            List<Answer> flood = arrivals.send(List.of(load), sustainable * times, seconds);
            List<Answer> after = arrivals.send(List.of(load), sustainable / 2, brief);
            double middle = seconds / 2.0;
            addRow(times + " times, first half", those(flood, answer -> answer.dueSecond() < middle), middle);
            addRow(times + " times, second half", those(flood, answer -> answer.dueSecond() >= middle), middle);
            addRow("Half, after", after, brief);
            double drained = Samples.of(flood, answer -> answer.dueSecond() + answer.millis() / 1e3)
                    .percentile(100);
            System.out.printf(
                    "%s%nThe queue was empty %s s after the load ended; %s.%n",
                    table, MarkdownTable.figure(drained - seconds), MarkdownTable.machine());
        }
    }

    private Load lists(Workspace workspace) {
        PlinthServer plinth = PlinthServer.start(workspace, Blog.snapshot(), Map.of());
        PlinthServer.Account user = plinth.register("reader@example.com");
        new Blog(posts).seed(workspace, plinth, user.id());
        return Load.get(plinth.url(), "/api/collections/posts/records?filter=" + ApiClient.encode("views <= ") + "{n}")
                .withToken(user.token())
                .numbered(posts / 2, posts);
    }

    private void addRow(String title, List<Answer> answers, double span) {
        List<Answer> served = those(answers, Answer::succeeded);
        List<Answer> refused = those(answers, answer -> answer.status() == 503);
        table.row(
                title,
                answers.size() / span,
                served.size() / span,
                millis(served, 50),
                Math.round(refused.size() / span),
                millis(refused, 50),
                millis(refused, 99),
                answers.size() - served.size() - refused.size());
    }

    private static Object millis(List<Answer> answers, int percentile) {
        return answers.isEmpty() ? "–" : Samples.of(answers, Answer::millis).percentile(percentile);
    }

    private static List<Answer> those(List<Answer> answers, Predicate<Answer> wanted) {
        return answers.stream().filter(wanted).toList();
    }
}
