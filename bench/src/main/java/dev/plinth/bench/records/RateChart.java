package dev.plinth.bench.records;

import dev.plinth.bench.measure.MarkdownTable;
import java.util.Collections;
import java.util.Map;

/** Requests a second as SVG bars, with a panel and a scale for each workload. */
final class RateChart {
    private static final int PANEL = 335;
    private static final int LEFT = 125;
    private static final int LONGEST_BAR = 160;
    private static final int TOP = 30;
    private static final int ROW = 24;

    private final StringBuilder shapes = new StringBuilder();
    private int panels;
    private int mostBars;

    /** @param rates by server, of which the first stands out */
    void add(Workload workload, Map<String, Double> rates) {
        double highest = Collections.max(rates.values());
        shapes.append("<g transform='translate(%d)'>\n".formatted(PANEL * panels++));
        text(LEFT, TOP - 12, "start", workload.label() + ", requests a second");
        int row = 0;
        for (Map.Entry<String, Double> rate : rates.entrySet()) {
            int y = TOP + ROW * row;
            long length = Math.round(LONGEST_BAR * rate.getValue() / highest);
            shapes.append("<rect x='%d' y='%d' width='%d' height='%d' fill='%s'/>\n"
                    .formatted(LEFT, y, length, ROW - 6, row++ == 0 ? "#0072b2" : "#999"));
            text(LEFT - 6, y + 13, "end", rate.getKey());
            text(LEFT + length + 4, y + 13, "start", MarkdownTable.figure(rate.getValue()));
        }
        mostBars = Math.max(mostBars, row);
        shapes.append("</g>\n");
    }

    @Override
    public String toString() {
        return "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='11'>\n"
                        .formatted(PANEL * panels, TOP + ROW * mostBars + 6)
                + "<rect width='100%' height='100%' fill='#fff'/>\n" + shapes + "</svg>\n";
    }

    private void text(long x, int y, String anchor, String text) {
        shapes.append("<text x='%d' y='%d' text-anchor='%s'>%s</text>\n".formatted(x, y, anchor, text));
    }
}
