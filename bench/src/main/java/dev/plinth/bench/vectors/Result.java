package dev.plinth.bench.vectors;

import java.util.List;

/**
 * How one index did on one corpus.
 *
 * @param structureBytes what it needs to find candidates; hnswlib's holds the vectors
 * @param points by rising effort
 */
record Result(String name, double buildSeconds, long structureBytes, List<Point> points) {
    /** The curves end at the first point past this recall. */
    static final double HIGHEST_RECALL = 0.99;

    record Point(int effort, double recall, double rate) {}

    /** Queries a second at exactly this recall, between the two points around it. */
    double rateAt(double recall) {
        Point below = points.getFirst();
        for (Point point : points) {
            if (point.recall() >= recall) {
                double share = point.equals(below) ? 1 : (recall - below.recall()) / (point.recall() - below.recall());
                return 1 / (share / point.rate() + (1 - share) / below.rate());
            }
            below = point;
        }
        return Double.NaN;
    }

    static int effortAfter(int effort) {
        return (int) Math.ceil(effort * 1.3);
    }
}
