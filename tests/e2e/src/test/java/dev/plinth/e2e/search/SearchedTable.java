package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A table in a new database, with the calls that tests of search make. */
record SearchedTable(Client admin, String name) {
    /** @param keys of the table's definition, with single quotes for double ones */
    static SearchedTable create(TestServer server, String keys) {
        return create(server.adminInNewDatabase(), "items", keys);
    }

    static SearchedTable create(Client admin, String name, String keys) {
        admin.post("/api/table_definition", ("{'name':'" + name + "'," + keys + "}").replace('\'', '"'))
                .ok();
        return new SearchedTable(admin, name);
    }

    /** With an int {@code tag} and a vector {@code v} of these options. */
    static SearchedTable ofVectors(TestServer server, String options) {
        return create(
                server,
                "'columns':[{'name':'tag','type':'int'},{'name':'v','type':'vector','options':{" + options + "}}]");
    }

    static List<Integer> ids(JsonNode answer) {
        return answer.path("results")
                .valueStream()
                .map(hit -> hit.at("/record/id").asInt())
                .toList();
    }

    static double recall(JsonNode batches, List<List<Integer>> truth) {
        return IntStream.range(0, truth.size())
                .mapToDouble(query -> {
                    List<Integer> found = ids(batches.path("batches").get(query));
                    assertThat(found).hasSameSizeAs(truth.get(query)).doesNotHaveDuplicates();
                    return (double) found.stream()
                                    .filter(truth.get(query)::contains)
                                    .count()
                            / found.size();
                })
                .average()
                .orElseThrow();
    }

    String path(String rest) {
        return "/api/collections/" + name + rest;
    }

    void load(List<? extends Map<String, ?>> records) {
        admin.post(path("/import?onConflict=update"), records).ok();
    }

    void delete(IntStream ids) {
        admin.post(
                        "/api/batch",
                        Map.of(
                                "requests",
                                ids.mapToObj(id -> Map.of("method", "DELETE", "url", path("/records/" + id)))
                                        .toList()))
                .ok();
    }

    void rename(String column, String newName) {
        JsonNode table = admin.get("/api/collections/" + name).ok();
        ArrayNode fields = (ArrayNode) table.get("schema");
        fields.valueStream()
                .filter(field -> field.get("name").asText().equals(column))
                .forEach(field -> ((ObjectNode) field).put("name", newName));
        admin.patch("/api/collections/" + name, Map.of("schema", fields)).ok();
    }

    JsonNode search(Map<String, ?> body) {
        return admin.post(path("/search"), body).ok();
    }

    JsonNode status() {
        return admin.get(path("/index")).ok();
    }

    JsonNode awaitReady() {
        Eventually.passes(() -> {
            JsonNode status = status();
            assertThat(status.path("state").asText()).as("%s", status).isEqualTo("ready");
        });
        return status();
    }
}
