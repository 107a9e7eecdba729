package dev.plinth.bench.neighbours;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** One client at its worst, case by case, beside another who only wants to get on. Both come from one address. */
@Command(
        description = "Let one client misbehave under a small heap, while a bystander reads, writes and signs in.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class NeighboursBenchmark implements Runnable {
    private static final int WARM_UP_SECONDS = 10;

    @Option(names = "--heap", description = "The server's heap, as -Xmx takes it.")
    private String heap = "256m";

    @Option(names = "--seconds", description = "How long a case lasts, unless it has an end of its own.")
    private int seconds = 6;

    @Option(names = "--only", split = ",", description = "The names of the cases to run.")
    private Set<String> only = Set.of();

    private final MarkdownTable table = new MarkdownTable(
            "Case", "What the neighbour got", "Get", "Write", "Event", "Sign-in", "Failures", "Process");
    private final List<String> faults = new ArrayList<>();

    @Override
    public void run() {
        List<Case> all = Stream.of(LargeAnswers.CASES, LargeWrites.CASES, StalledConnections.CASES, BusyClients.CASES)
                .flatMap(List::stream)
                .toList();
        List<String> names = all.stream().map(Case::name).toList();
        if (!names.containsAll(only)) {
            throw new CommandFailure("The cases are: " + String.join(", ", names));
        }
        try (Workspace workspace = new Workspace()) {
            Stage stage = workspace.own(new Stage(workspace, heap, Duration.ofSeconds(seconds)));
            try (Bystander _ = new Bystander(stage)) {
                Stage.pause(Duration.ofSeconds(WARM_UP_SECONDS));
            }
            measure(stage, quiet("quiet"));
            all.stream()
                    .filter(each -> only.isEmpty() || only.contains(each.name()))
                    .forEach(each -> measure(stage, each));
            measure(stage, quiet("quiet-after"));
        }
        System.out.printf("The bystander's p99 in ms; a heap of %s; %s.%n%n%s", heap, MarkdownTable.machine(), table);
        if (!faults.isEmpty()) {
            throw new CommandFailure(String.join("\n", faults));
        }
    }

    private static Case quiet(String name) {
        return new Case(name, "No neighbour", stage -> {
            Stage.pause(stage.span());
            return "–";
        });
    }

    private void measure(Stage stage, Case measured) {
        System.err.println("Running " + measured.name());
        Bystander bystander = null;
        String outcome;
        try {
            measured.prepare().accept(stage);
            bystander = new Bystander(stage);
            outcome = measured.run().apply(stage);
        } catch (CommandFailure failure) {
            faults.add(measured.name() + ": " + failure.getMessage());
            outcome = "The case failed";
        } finally {
            if (bystander != null) {
                bystander.close();
            }
        }
        boolean lives = stage.isAlive();
        List<Object> row = new ArrayList<>(List.of("`" + measured.name() + "`: " + measured.description(), outcome));
        row.addAll(bystander == null ? List.of("–", "–", "–", "–", "–") : bystander.figures());
        row.add(lives ? "lives" : "**ended**");
        table.row(row.toArray());
        if (bystander != null && !bystander.failures().isEmpty()) {
            faults.add(measured.name() + ": the bystander got "
                    + bystander.failures().getFirst());
        }
        if (!lives) {
            faults.add(measured.name() + ": the process ended");
            stage.replaceServer();
        }
    }
}
