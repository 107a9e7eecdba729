package dev.plinth.bench.records;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Wrk;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The median results of the record workloads, and their tables. */
final class Figures {
    private final List<Contender> contenders;
    private final Map<Cell, Wrk.Result> results = new HashMap<>();

    private record Cell(String contender, Workload workload) {}

    Figures(List<Contender> contenders) {
        this.contenders = contenders;
    }

    void put(Contender contender, Workload workload, List<Wrk.Result> runs) {
        results.put(new Cell(contender.name(), workload), Wrk.Result.median(runs));
    }

    MarkdownTable table() {
        MarkdownTable table = new MarkdownTable("Requests a second (p99)", "get", "list", "insert");
        for (Contender contender : contenders) {
            addRow(
                    table,
                    contender.name(),
                    workload -> result(contender.name(), workload)
                            .map(result -> MarkdownTable.figure(result.requestsPerSecond()) + " ("
                                    + MarkdownTable.figure(result.p99Millis()) + " ms)"));
        }
        addRow(table, "Plinth ÷ the faster peer", workload -> plinthOver(fastestPeer(workload), workload));
        addRow(
                table,
                "Plinth with the rule ÷ without",
                workload -> plinthOver(rate(PlinthEntry.ADMIN, workload), workload));
        contenders.stream()
                .map(Contender::name)
                .filter(List.of(PlinthEntry.ON_MARIADB, PlinthEntry.TENFOLD)::contains)
                .forEach(variant -> addRow(
                        table,
                        variant + " ÷ Plinth",
                        workload -> ratio(rate(variant, workload), rate(PlinthEntry.USER, workload))));
        if (contenders.stream().map(Contender::name).anyMatch(PlinthEntry.BASELINE::equals)) {
            addRow(
                    table,
                    "Plinth ÷ the baseline",
                    workload -> plinthOver(rate(PlinthEntry.BASELINE, workload), workload));
        }
        return table;
    }

    /** Of Plinth and its peers. */
    RateChart chart() {
        RateChart chart = new RateChart();
        for (Workload workload : Workload.values()) {
            Map<String, Double> rates = new LinkedHashMap<>();
            contenders.stream()
                    .filter(contender -> contender.kind() == Contender.Kind.PEER
                            || contender.name().equals(PlinthEntry.USER))
                    .map(Contender::name)
                    .forEach(name -> rate(name, workload).ifPresent(rate -> rates.put(name, rate)));
            if (!rates.isEmpty()) {
                chart.add(workload, rates);
            }
        }
        return chart;
    }

    private static void addRow(MarkdownTable table, String heading, Function<Workload, Optional<String>> cell) {
        Stream<String> cells = Stream.of(Workload.values())
                .map(workload -> cell.apply(workload).orElse("–"));
        table.row(Stream.concat(Stream.of(heading), cells).toArray());
    }

    private Optional<String> plinthOver(Optional<Double> other, Workload workload) {
        return ratio(rate(PlinthEntry.USER, workload), other);
    }

    private static Optional<String> ratio(Optional<Double> rate, Optional<Double> other) {
        return other.flatMap(divisor -> rate.map(dividend -> MarkdownTable.figure(dividend / divisor)));
    }

    private Optional<Double> fastestPeer(Workload workload) {
        return contenders.stream()
                .filter(contender -> contender.kind() == Contender.Kind.PEER)
                .flatMap(peer -> rate(peer.name(), workload).stream())
                .max(Comparator.naturalOrder());
    }

    private Optional<Double> rate(String contender, Workload workload) {
        return result(contender, workload).map(Wrk.Result::requestsPerSecond);
    }

    private Optional<Wrk.Result> result(String contender, Workload workload) {
        return Optional.ofNullable(results.get(new Cell(contender, workload)));
    }
}
