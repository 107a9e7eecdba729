package dev.plinth.e2e.records;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What is large but within the limits works, and what is past them is refused by the limit's name. */
class LargeRequestsTest {
    private final Tables tables = new Tables("{\"name\": \"hubs\", \"columns\": []}", """
            {"name": "spokes", "columns": [{"name": "a", "type": "int"}, {"name": "b", "type": "int"}, {"name": "c", "type": "int"}, {"name": "d", "type": "json"}],
             "relations": [{"propertyName": "hub", "type": "many-to-one", "targetTable": "hubs", "inversePropertyName": "spokes", "onDelete": "CASCADE"}]}""");

    @Test
    void oneWriteMayCarryMoreValuesThanAStatementHasParameters() {
        tables.admin
                .post("/api/hubs", Map.of("spokes", Collections.nCopies(20_000, Map.of("a", 1, "b", 2, "c", 3))))
                .ok();
        String ids =
                IntStream.rangeClosed(1, 10_000).mapToObj(Integer::toString).collect(joining(","));

        assertThat(tables.admin
                        .get(Tables.records("spokes"), "filter", "id IN (" + ids + ")")
                        .at("/totalItems")
                        .asInt())
                .isEqualTo(10_000);
        tables.admin.delete("/api/hubs/1").ok();
        assertThat(tables.events("spokes")).hasSize(40_000);
    }

    @Test
    void relationsThatMultiplyAreCutOff() {
        tables.admin
                .post("/api/hubs", Map.of("spokes", Collections.nCopies(100, Map.of("a", 1))))
                .ok();

        tables.admin
                .get("/api/hubs/1", "fields", "spokes.hub.spokes.hub.spokes.id")
                .expectError(400, "LIMIT_EXCEEDED", "MAX_RESPONSE_ROWS");
        tables.admin
                .get("/api/hubs/1", "fields", "spokes.hub.".repeat(4) + "id")
                .expectError(400, "LIMIT_EXCEEDED", "MAX_RELATION_DEPTH");
    }

    @Test
    void aBodyPastALimitIsRefused() {
        tables.admin
                .post("/api/spokes", "{\"d\": \"" + "x".repeat(16 << 20) + "\"}")
                .expectError(413, "PAYLOAD_TOO_LARGE", "MAX_BODY_SIZE");
        tables.admin
                .post("/api/spokes", "{\"d\": " + "[".repeat(64) + "]".repeat(64) + "}")
                .expectError(400, "LIMIT_EXCEEDED", "MAX_JSON_DEPTH");
        tables.admin
                .post("/api/batch", Map.of("requests", Collections.nCopies(10_001, Map.of())))
                .expectError(400, "LIMIT_EXCEEDED", "MAX_BATCH_OPERATIONS");
    }
}
