package dev.plinth.vector.cluster;

import dev.plinth.core.schema.Metric;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/**
 * The greedy k-means++ start: a few candidates are drawn, each in proportion to its squared distance from the centres
 * so far, and the one that brings the points nearest is kept.
 */
final class KMeansPlusPlus {
    private KMeansPlusPlus() {}

    /** Fewer than {@code k} when the points are not that many different ones. */
    static List<float[]> of(List<float[]> points, int k, Random random, FitDeadline deadline) {
        int candidates = 2 + (int) Math.log(k);
        try (DistanceFunction distance = new DistanceFunction(Metric.L2SQ, points)) {
            List<float[]> centres = new ArrayList<>(List.of(points.get(random.nextInt(points.size()))));
            Choice last = new Choice(centres.getFirst(), distance.from(centres.getFirst()));
            while (centres.size() < k && last.total > 0) {
                deadline.check();
                Choice before = last;
                last = random.doubles(candidates).boxed().toList().parallelStream()
                        .map(share -> before.adding(points.get(before.pointAt(share)), distance))
                        .toList()
                        .stream()
                        .min(Comparator.comparingDouble(choice -> choice.total))
                        .orElseThrow();
                centres.add(last.centre);
            }
            return centres;
        }
    }

    /** The latest centre, and each point's squared distance from the nearest of them all. */
    private static final class Choice {
        final float[] centre;
        final float[] squares;
        final double total;

        Choice(float[] centre, float[] squares) {
            double sum = 0;
            for (float square : squares) {
                sum += square;
            }
            this.centre = centre;
            this.squares = squares;
            this.total = sum;
        }

        Choice adding(float[] next, DistanceFunction distance) {
            float[] nearer = distance.from(next);
            for (int point = 0; point < nearer.length; point++) {
                nearer[point] = Math.min(nearer[point], squares[point]);
            }
            return new Choice(next, nearer);
        }

        /**
         * Weighted sampling: the point at which the running sum passes this share of the total. A centre has weight 0,
         * so it is never drawn.
         */
        int pointAt(double share) {
            int found = 0;
            double sum = 0;
            for (int point = 0; point < squares.length && sum <= share * total; point++) {
                sum += squares[point];
                found = squares[point] > 0 ? point : found;
            }
            return found;
        }
    }
}
