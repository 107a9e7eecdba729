package dev.plinth.e2e.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random pairs of schemas, through the API and through the migrations that are generated from them. */
class SchemaDiffTest {
    private static final List<String> NAMES = List.of("a", "b", "c", "order", "имя", "two words", "Select");
    private static final List<String> TYPES = List.of("int", "bigint", "decimal", "varchar", "text", "json");
    private static final List<String> RELATIONS = List.of("many-to-one", "one-to-one", "many-to-many");

    @Property(tries = 15, seed = "3", shrinking = ShrinkingMode.OFF)
    void theDiffLeadsToTheTargetAndKeepsUntouchedData(@ForAll Random random) {
        Schemas schema = Schemas.inNewDatabase();
        Schemas fresh = Schemas.inNewDatabase();
        List.of(schema, fresh).forEach(each -> each.create("{'name':'other'}"));
        ObjectNode before = (ObjectNode) schema.client()
                .post(Schemas.TABLES, table(random, "before"))
                .ok()
                .at("/data/0");
        Map<JsonNode, String> values = fillOneRow(schema, before);
        String first = save(schema);
        JsonNode start = schema.portable();

        ObjectNode target = table(random, "after");
        fresh.client().post(Schemas.TABLES, target).ok();
        List<JsonNode> ids = new ArrayList<>(values.keySet());
        Collections.shuffle(ids, random);
        for (JsonNode column : target.get("columns")) {
            if (!ids.isEmpty() && random.nextInt(4) > 0) {
                ((ObjectNode) column).set("id", ids.removeLast());
            }
        }
        // A list that is sent back as it was would follow the renames, which is not what the target means.
        for (String key : List.of("uniques", "indexes")) {
            if (target.get(key).equals(before.get(key))) {
                target.set(
                        key,
                        Json.tree(target.get(key)
                                .valueStream()
                                .map(fields -> Map.of("id", -1, "fields", fields))
                                .toList()));
            }
        }
        JsonNode after = schema.patchConfirmed("before", target).ok().at("/data/0");

        assertThat(schema.portable()).isEqualTo(fresh.portable());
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
            if (NAMES.contains(column.get("name").asText())) {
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

    private static ObjectNode table(Random random, String name) {
        ObjectNode table = Json.object().put("name", name);
        Stream.of("columns", "relations", "uniques", "indexes").forEach(table::putArray);
        for (String column : NAMES.stream().filter(_ -> random.nextBoolean()).toList()) {
            String type = TYPES.get(random.nextInt(TYPES.size()));
            boolean required = random.nextInt(3) == 0;
            table.withArrayProperty("columns")
                    .addObject()
                    .put("name", column)
                    .put("type", type)
                    .put("isNullable", !required)
                    .put("defaultValue", required ? "1" : null);
            if (!type.equals("json") && random.nextBoolean()) {
                table.withArrayProperty(random.nextBoolean() ? "uniques" : "indexes")
                        .addArray()
                        .add(column);
            }
        }
        for (String relation :
                Stream.of("r", "s").filter(_ -> random.nextBoolean()).toList()) {
            table.withArrayProperty("relations")
                    .addObject()
                    .put("propertyName", relation)
                    .put("type", RELATIONS.get(random.nextInt(RELATIONS.size())))
                    .put("targetTable", random.nextBoolean() ? name : "other")
                    .put("inversePropertyName", random.nextBoolean() ? relation + "Back" : null)
                    .put("junctionTableName", "links_" + relation + random.nextInt(2))
                    .put("junctionSourceColumn", "near")
                    .put("junctionTargetColumn", "far");
        }
        return table;
    }
}
