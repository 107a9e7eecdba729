package dev.plinth.e2e.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import dev.plinth.testkit.RandomTables;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/**
 * Random pairs of schemas on a real database, through the API and through the migrations that are generated from them.
 * What needs no database is checked on many more pairs by schema-service's {@code RandomChangesTest}.
 */
class SchemaDiffTest {

    @Property(tries = 15, seed = "3", shrinking = ShrinkingMode.OFF)
    void aChangeKeepsUntouchedDataAndItsMigrationsReplay(@ForAll Random random) {
        Schemas schema = Schemas.inNewDatabase();
        schema.create("{'name':'other'}");
        ObjectNode before = (ObjectNode) schema.client()
                .post(Schemas.TABLES, RandomTables.table(random, "before"))
                .ok()
                .at("/data/0");
        Map<JsonNode, String> values = fillOneRow(schema, before);
        String first = save(schema);
        JsonNode start = schema.portable();

        ObjectNode target = RandomTables.asChangeOf(before, RandomTables.table(random, "after"), random);
        JsonNode after = schema.patchConfirmed("before", target).ok().at("/data/0");

        assertThat(schema.client()
                        .patch(Schemas.TABLES + "/after?dryRun=true", after)
                        .at("/steps"))
                .isEqualTo(Json.array());
        JsonNode row = schema.rows("after").get(0);
        after.get("columns")
                .valueStream()
                .filter(column -> values.containsKey(column.get("id")))
                .forEach(column -> assertThat(
                                row.get(column.get("name").asText()).asText())
                        .isEqualTo(values.get(column.get("id"))));
        assertMigrationsReplay(schema, List.of(first, save(schema)), start);
    }

    private static void assertMigrationsReplay(Schemas schema, List<String> versions, JsonNode afterFirst) {
        Schemas copy = Schemas.inNewDatabase();
        copy.client()
                .post(
                        "/api/migrations/import",
                        schema.client().get("/api/migrations/export").bytes())
                .ok();
        versions.forEach(version -> Schemas.confirmed(
                        copy.client(), admin -> admin.post("/api/migrations/" + version + "/apply", ""))
                .ok());
        assertThat(copy.portable()).isEqualTo(schema.portable());
        Schemas.confirmed(copy.client(), admin -> admin.post("/api/migrations/" + versions.getLast() + "/rollback", ""))
                .ok();
        assertThat(copy.portable()).isEqualTo(afterFirst);
    }

    private static String save(Schemas schema) {
        return schema.client()
                .post("/api/migrations/save", "{}")
                .ok()
                .get("version")
                .asText();
    }

    /** Every type here can hold a small whole number, so each value must survive every retype. */
    private static Map<JsonNode, String> fillOneRow(Schemas schema, JsonNode table) {
        Map<JsonNode, String> values = new LinkedHashMap<>();
        ObjectNode row = Json.object();
        for (JsonNode column : table.get("columns")) {
            if (RandomTables.COLUMN_NAMES.contains(column.get("name").asText())) {
                String value = Integer.toString(values.size() + 10);
                values.put(column.get("id"), value);
                row.set(
                        column.get("name").asText(),
                        column.get("type").asText().matches("varchar|text")
                                ? TextNode.valueOf(value)
                                : Json.read(value));
            }
        }
        schema.insert("before", row.toString());
        return values;
    }
}
