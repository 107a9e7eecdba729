package dev.plinth.e2e.clusters;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The table {@code points}, with a vector {@code v} and the int columns {@code tag} and {@code topic}. */
record Points(Client admin) {
    static final String PATH = "/api/collections/points";

    static Points create(Client admin, String metric) {
        admin.post("/api/table_definition", """
                {"name": "points", "listRule": "", "columns": [{"name": "tag", "type": "int"}, {"name": "topic", "type": "int"},
                 {"name": "v", "type": "vector", "options": {"metric": "%s", "index": "exact"}}]}""".formatted(metric)).ok();
        return new Points(admin);
    }

    /** Points around the corners of a cube. The one at an index belongs to blob {@code index % blobs}. */
    static List<double[]> blobs(int count, int blobs, int dimensions) {
        Random random = new Random(1);
        return IntStream.range(0, count)
                .mapToObj(index -> IntStream.range(0, dimensions)
                        .mapToDouble(axis -> (float) (random.nextGaussian() + (axis == index % blobs ? 40 : 0)))
                        .toArray())
                .toList();
    }

    static double distance(double[] one, double[] other) {
        return Math.sqrt(IntStream.range(0, one.length)
                .mapToDouble(axis -> Math.pow(one[axis] - other[axis], 2))
                .sum());
    }

    static List<Integer> each(JsonNode items, String key) {
        return items.valueStream().map(item -> item.path(key).asInt()).toList();
    }

    /** Their ids go on from the last. */
    Points load(List<double[]> vectors) {
        admin.post(
                        PATH + "/import",
                        vectors.stream().map(vector -> Map.of("v", vector)).toList())
                .ok();
        return this;
    }

    /** @param body with single quotes for double ones */
    JsonNode cluster(String body) {
        return admin.post(PATH + "/clusters", body.replace('\'', '"')).ok();
    }

    JsonNode saved(String name) {
        return admin.get(PATH + "/clusters/" + name).ok();
    }

    JsonNode awaitReady(String name) {
        Eventually.passes(() -> assertThat(saved(name).path("state").asText())
                .as(() -> saved(name).path("problem").asText())
                .isEqualTo("ready"));
        return saved(name);
    }

    List<Integer> sizesWhenReady(String name) {
        return each(awaitReady(name).path("clusters"), "size");
    }

    JsonNode record(int id) {
        return admin.get(PATH + "/records/" + id).ok();
    }

    void alter(String column, Consumer<ObjectNode> change) {
        JsonNode columns = admin.get("/api/table_definition/points").at("/data/0/columns");
        columns.valueStream()
                .filter(found -> found.path("name").asText().equals(column))
                .forEach(found -> change.accept((ObjectNode) found));
        Response answer = admin.patch("/api/table_definition/points", Map.of("columns", columns));
        if (answer.status() == 422) {
            answer = admin.withHeader(
                            "x-schema-confirm-hash",
                            answer.at("/details/requiredConfirmHash").asText())
                    .withHeader(
                            "x-schema-confirm-token",
                            answer.at("/details/confirmToken").asText())
                    .patch("/api/table_definition/points", Map.of("columns", columns));
        }
        answer.ok();
    }
}
