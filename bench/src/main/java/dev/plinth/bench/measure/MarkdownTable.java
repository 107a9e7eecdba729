package dev.plinth.bench.measure;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Figures as a table that can be pasted into the manual. */
public final class MarkdownTable {
    private final List<String> lines = new ArrayList<>();

    public MarkdownTable(String... headings) {
        row((Object[]) headings);
        lines.add("|---".repeat(headings.length) + "|");
    }

    /** A whole number gets separators, and a fraction below 10 keeps two decimals. */
    public static String figure(Number number) {
        double value = number.doubleValue();
        boolean fraction = number instanceof Double && Math.abs(value) < 10;
        return String.format(Locale.ROOT, fraction ? "%.2f" : "%,.0f", value);
    }

    /** The conditions that belong beside any figure. */
    public static String machine() {
        return "%d cores, %s %s, Java %s"
                .formatted(
                        Runtime.getRuntime().availableProcessors(),
                        System.getProperty("os.name"),
                        System.getProperty("os.arch"),
                        System.getProperty("java.version"));
    }

    /** Numbers are written as {@link #figure} writes them. */
    public MarkdownTable row(Object... cells) {
        lines.add(Stream.of(cells)
                .map(cell -> cell instanceof Number number ? figure(number) : cell.toString())
                .collect(joining(" | ", "| ", " |")));
        return this;
    }

    @Override
    public String toString() {
        return String.join("\n", lines) + "\n";
    }
}
