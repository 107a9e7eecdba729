package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each write commits its event, and nothing else makes one. */
class EventsTest {
    private final Tables tables = new Tables("""
            {"name": "lists", "columns": [{"name": "title", "type": "varchar"}, {"name": "pin", "type": "varchar", "isEncrypted": true},
              {"name": "until", "type": "datetime"}], "ttl": {"column": "until"}}""", """
            {"name": "items", "columns": [], "relations": [{"propertyName": "list", "type": "many-to-one", "targetTable": "lists", "onDelete": "CASCADE"}]}""", """
            {"name": "pins", "columns": [], "relations": [{"propertyName": "item", "type": "many-to-one", "targetTable": "items"},
              {"propertyName": "lists", "type": "many-to-many", "targetTable": "lists"}]}""");

    @Test
    void aCreateAnUpdateAndADeleteEachLeaveTheirEvent() {
        tables.admin.post("/api/lists", Map.of("title", "a")).ok();
        tables.admin.patch("/api/lists/1", Map.of("title", "b")).ok();
        tables.admin.delete("/api/lists/1").ok();

        assertThat(Json.tree(tables.events("lists"))).isEqualTo(Json.read("""
                [{"action": "create", "record": {"id": 1, "title": "a", "pin": null, "until": null}},
                 {"action": "update", "record": {"id": 1, "title": "b", "pin": null, "until": null}, "previous": {"title": "a"}},
                 {"action": "delete", "record": {"id": 1, "title": "b", "pin": null, "until": null}}]"""));
    }

    @Test
    void aWriteThatIsUndoneLeavesNone() {
        tables.admin
                .post("/api/pins", Map.of("item", Map.of("list", Map.of("title", "a")), "lists", List.of(99)))
                .expect(409);

        assertThat(Stream.of("lists", "items", "pins").flatMap(table -> tables.events(table).stream()))
                .isEmpty();
    }

    @Test
    void rowsRemovedOrChangedByACascadeHaveTheirOwn() {
        tables.admin
                .post("/api/pins", Map.of("item", Map.of("list", Map.of("title", "a"))))
                .ok();
        tables.admin.post("/api/pins", Map.of("lists", List.of(1))).ok();
        tables.admin.delete("/api/lists/1").ok();

        assertThat(tables.events("items").getLast())
                .isEqualTo(Json.read("{\"action\": \"delete\", \"record\": {\"id\": 1, \"listId\": 1}}"));
        assertThat(tables.events("pins").subList(2, 4))
                .containsExactlyInAnyOrder(
                        Json.read(
                                "{\"action\": \"update\", \"record\": {\"id\": 1, \"itemId\": null}, \"previous\": {\"itemId\": 1}}"),
                        Json.read("{\"action\": \"update\", \"record\": {\"id\": 2, \"itemId\": null}}"));
    }

    @Test
    void anExpiredRowIsDeletedWithItsEvents() {
        tables.admin.post("/api/lists", Map.of("until", "2999-01-01")).ok();
        tables.admin
                .post("/api/items", Map.of("list", Map.of("until", "2001-01-01")))
                .ok();

        Eventually.passes(() -> assertThat(
                        Tables.ids(tables.admin.get(Tables.records("lists")).ok()))
                .containsExactly(1L));
        assertThat(tables.events("lists").getLast().path("action").asText()).isEqualTo("delete");
        assertThat(tables.events("items").getLast().path("action").asText()).isEqualTo("delete");
    }

    @Test
    void anEncryptedValueIsNowhereInTheDatabase() {
        tables.admin
                .withHeader("Idempotency-Key", "k")
                .post("/api/lists", Map.of("pin", "open sesame"))
                .ok();

        assertThat(tables.admin.get("/api/lists/1").at("/data/0/pin").asText()).isEqualTo("open sesame");
        assertThat(tables.server
                        .stored()
                        .rows(tables.database, "lists")
                        .getFirst()
                        .path("pin")
                        .asText())
                .startsWith("v1:")
                .doesNotContain("sesame");
        assertThat(tables.events("lists").getFirst().at("/record/pin").asText()).startsWith("v1:");
        assertThat(tables.server.stored().rows("_idempotency"))
                .isNotEmpty()
                .allMatch(row -> row.path("reply").asText().startsWith("v1:"));
    }

    @Test
    void anAlteredEncryptedValueIsNeverShown() {
        tables.admin.post("/api/lists", Map.of("pin", "1234")).ok();
        tables.server
                .stored()
                .change(
                        tables.database,
                        "lists",
                        row -> row.put(
                                "pin", "v1:AAAA" + row.path("pin").asText().substring(7)));

        tables.admin.get("/api/lists/1").expectError(503, "UNAVAILABLE", "pin", "ENCRYPTION_KEY");
    }
}
