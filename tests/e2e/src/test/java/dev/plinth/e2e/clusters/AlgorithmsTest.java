package dev.plinth.e2e.clusters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.TestServer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each algorithm, on points whose right grouping is known. */
class AlgorithmsTest {
    private static final int BLOBS = 5;
    private static final List<double[]> VECTORS = Points.blobs(400, BLOBS, 7);
    private static final Points BY_DISTANCE = table("l2").load(VECTORS);
    private static final Points BY_ANGLE = table("cosine").load(VECTORS);

    @ParameterizedTest
    @ValueSource(strings = {"'k':5", "'algorithm':'minibatch','k':5,'batchSize':32", "'algorithm':'hdbscan'"})
    void findsTheBlobs(String options) {
        for (Points points : List.of(BY_DISTANCE, BY_ANGLE)) {
            JsonNode clustering = points.cluster("{" + options + "}");

            List<Integer> labels = Points.each(clustering.path("assignments"), "cluster");
            assertThat(labels.subList(0, BLOBS)).containsExactlyInAnyOrder(0, 1, 2, 3, 4);
            assertThat(labels.subList(BLOBS, 400)).isEqualTo(labels.subList(0, 400 - BLOBS));
            assertThat(clustering.path("silhouette").asDouble()).isGreaterThan(0.9);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"kmeans", "minibatch"})
    void inertiaAndSilhouetteAreAsDefined(String algorithm) {
        JsonNode clustering = BY_DISTANCE.cluster("{'k':8,'algorithm':'" + algorithm + "'}");

        List<Integer> labels = Points.each(clustering.path("assignments"), "cluster");
        List<double[]> centres = clustering.findValues("centre").stream()
                .map(centre ->
                        centre.valueStream().mapToDouble(JsonNode::asDouble).toArray())
                .toList();
        double inertia = 0;
        double silhouette = 0;
        for (int point = 0; point < labels.size(); point++) {
            double[] vector = VECTORS.get(point);
            double own = Points.distance(vector, centres.get(labels.get(point)));
            assertThat(centres).allMatch(centre -> Points.distance(vector, centre) > own - 1e-4);
            inertia += own * own;
            silhouette += silhouette(point, labels) / labels.size();
        }
        assertThat(clustering.path("inertia").asDouble()).isCloseTo(inertia, within(0.01));
        assertThat(clustering.path("silhouette").asDouble()).isCloseTo(silhouette, within(1e-5));
        assertThat(Points.each(clustering.path("clusters"), "size")).isSortedAccordingTo(Comparator.reverseOrder());
    }

    @Test
    void restartsKeepTheLeastInertia() {
        assertThat(BY_DISTANCE.cluster("{'k':20,'restarts':10}").path("inertia").asDouble())
                .isLessThan(BY_DISTANCE.cluster("{'k':20}").path("inertia").asDouble());
    }

    @Test
    void theSeedDecidesTheSampleAndTheStart() {
        String options = "{'k':7,'sample':50,'filter':'id > 100','seed':%d}";
        JsonNode clustering = BY_DISTANCE.cluster(options.formatted(1));

        List<Integer> ids = Points.each(clustering.path("assignments"), "recordId");
        assertThat(clustering.path("rows").asInt()).isEqualTo(300);
        assertThat(ids)
                .hasSize(50)
                .doesNotHaveDuplicates()
                .allMatch(id -> id > 100)
                .anyMatch(id -> id > 350);
        assertThat(BY_DISTANCE.cluster(options.formatted(1))).isEqualTo(clustering);
        assertThat(Points.each(BY_DISTANCE.cluster(options.formatted(2)).path("assignments"), "recordId"))
                .isNotEqualTo(ids);
    }

    @Test
    void hdbscanFollowsShapesAndLeavesOutliersAsNoise() {
        List<double[]> vectors = new ArrayList<>(ring(120, 10));
        vectors.addAll(ring(60, 3));
        vectors.addAll(List.of(new double[] {40, 40}, new double[] {-50, 5}));
        Points points = table("l2").load(vectors);

        JsonNode clustering = points.cluster("{'algorithm':'hdbscan','name':'rings'}");

        assertThat(Points.each(clustering.path("clusters"), "size")).containsExactly(120, 60);
        assertThat(clustering.path("noise").asInt()).isEqualTo(2);
        points.load(List.of(new double[] {0, -10.2}, new double[] {2.9, 0.1}, new double[] {0, 25}));
        assertThat(points.sizesWhenReady("rings")).containsExactly(121, 61);
        JsonNode noise = points.admin()
                .get(Points.PATH + "/clusters/rings/members", "cluster", -1)
                .at("/items");
        assertThat(Points.each(noise, "recordId")).containsExactlyInAnyOrder(181, 182, 185);
    }

    @Test
    void hdbscanKeepsPointsThatCoincideTogether() {
        Points points = table("l2")
                .load(Collections.nCopies(30, new double[] {1, 1}))
                .load(Collections.nCopies(20, new double[] {2, 2}));

        assertThat(Points.each(points.cluster("{'algorithm':'hdbscan'}").path("clusters"), "size"))
                .containsExactly(30, 20);
    }

    private static double silhouette(int point, List<Integer> labels) {
        Map<Integer, Double> means = IntStream.range(0, labels.size())
                .filter(other -> other != point)
                .boxed()
                .collect(Collectors.groupingBy(
                        labels::get,
                        Collectors.averagingDouble(other -> Points.distance(VECTORS.get(point), VECTORS.get(other)))));
        Double inside = means.remove(labels.get(point));
        double outside = Collections.min(means.values());
        return inside == null ? 0 : (outside - inside) / Math.max(inside, outside);
    }

    private static List<double[]> ring(int count, double radius) {
        return IntStream.range(0, count)
                .mapToDouble(index -> 2 * Math.PI * index / count)
                .mapToObj(angle -> new double[] {radius * Math.cos(angle), radius * Math.sin(angle)})
                .toList();
    }

    private static Points table(String metric) {
        return Points.create(TestServer.shared().adminInNewDatabase(), metric);
    }
}
