package dev.plinth.vector.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.clusters.Algorithm;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.schema.Metric;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HdbscanTest {
    /** No method that works from centres can tell these apart, since both have the same one. */
    @Test
    void twoRingsAreTwoClustersAndAFarPointIsNoise() {
        List<float[]> points = new ArrayList<>(ring(10, 120));
        points.addAll(ring(3, 40));
        points.add(new float[] {100, 100});

        try (DistanceFunction distance = new DistanceFunction(Metric.L2, points)) {
            int[] labels = new MutualReachability(points, distance, new FitDeadline(Duration.ofMinutes(1), () -> false))
                    .group(new Algorithm.Hdbscan(30, 3))
                    .largestFirst()
                    .labels();

            assertThat(Arrays.copyOfRange(labels, 0, 120)).containsOnly(0);
            assertThat(Arrays.copyOfRange(labels, 120, 160)).containsOnly(1);
            assertThat(labels[160]).isEqualTo(Assignment.NOISE);
        }
    }

    private static List<float[]> ring(double radius, int count) {
        return IntStream.range(0, count)
                .mapToDouble(step -> 2 * Math.PI * step / count)
                .mapToObj(angle -> new float[] {(float) (radius * Math.cos(angle)), (float) (radius * Math.sin(angle))})
                .toList();
    }
}
