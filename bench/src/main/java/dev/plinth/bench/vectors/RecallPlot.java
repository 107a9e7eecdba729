package dev.plinth.bench.vectors;

import static java.util.stream.Collectors.joining;

import dev.plinth.bench.measure.MarkdownTable;
import java.util.List;

/** Recall against queries a second as SVG, with a panel for each corpus. */
final class RecallPlot {
    private static final int PANEL = 320;
    private static final int LEFT = 52;
    private static final int WIDTH = 250;
    private static final int TOP = 30;
    private static final int HEIGHT = 240;
    private static final double LOWEST_RECALL = 0.8;
    private static final double SLOWEST = 300;
    private static final double QUICKEST = 100_000;
    private static final List<String> COLOURS = List.of("#555555", "#e69f00", "#0072b2", "#009e73", "#cc79a7");

    private final StringBuilder shapes = new StringBuilder();
    private int panels;

    void add(String title, List<Result> results) {
        shapes.append("<g transform='translate(%d)'>\n".formatted(PANEL * panels++));
        text(LEFT + WIDTH / 2.0, TOP - 12, "middle", "#000", title);
        axes();
        for (int index = 0; index < results.size(); index++) {
            curve(results.get(index), index);
        }
        shapes.append("</g>\n");
    }

    @Override
    public String toString() {
        return "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='11'>\n"
                        .formatted(PANEL * panels, TOP + HEIGHT + 42)
                + "<rect width='100%' height='100%' fill='#fff'/>\n" + shapes + "</svg>\n";
    }

    private void axes() {
        for (double recall : List.of(0.8, 0.85, 0.9, 0.95, 1.0)) {
            line("#ddd", 1, point(recall, SLOWEST) + " " + point(recall, QUICKEST));
            text(x(recall), TOP + HEIGHT + 15, "middle", "#000", MarkdownTable.figure(recall));
        }
        for (int rate : List.of(300, 1_000, 3_000, 10_000, 30_000, 100_000)) {
            line("#ddd", 1, point(LOWEST_RECALL, rate) + " " + point(1, rate));
            text(LEFT - 4, y(rate) + 4, "end", "#000", MarkdownTable.figure(rate));
        }
        text(LEFT + WIDTH / 2.0, TOP + HEIGHT + 32, "middle", "#000", "queries a second against recall at 10");
    }

    private void curve(Result result, int index) {
        String colour = COLOURS.get(index % COLOURS.size());
        line(
                colour,
                2,
                result.points().stream()
                        .filter(point -> point.recall() >= LOWEST_RECALL)
                        .map(point -> point(point.recall(), point.rate()))
                        .collect(joining(" ")));
        text(LEFT + 6, TOP + HEIGHT - 8 - 14 * index, "start", colour, result.name());
    }

    private void line(String colour, int width, String points) {
        shapes.append(
                "<polyline fill='none' stroke='%s' stroke-width='%d' points='%s'/>\n".formatted(colour, width, points));
    }

    private void text(double x, double y, String anchor, String colour, String text) {
        shapes.append("<text x='%d' y='%d' text-anchor='%s' fill='%s'>%s</text>\n"
                .formatted(Math.round(x), Math.round(y), anchor, colour, text));
    }

    private static String point(double recall, double rate) {
        return Math.round(x(recall)) + "," + Math.round(y(rate));
    }

    private static double x(double recall) {
        return LEFT + WIDTH * (recall - LOWEST_RECALL) / (1 - LOWEST_RECALL);
    }

    private static double y(double rate) {
        return TOP + HEIGHT * Math.log(QUICKEST / rate) / Math.log(QUICKEST / SLOWEST);
    }
}
