package dev.plinth.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Random table documents, for tests of schema changes. Every column type in them can hold a small whole number. */
public final class RandomTables {
    public static final List<String> COLUMN_NAMES = List.of("a", "b", "c", "order", "имя", "two words", "Select");

    private static final List<String> TYPES = List.of("int", "bigint", "decimal", "varchar", "text", "json");
    private static final List<String> RELATIONS = List.of("many-to-one", "one-to-one", "many-to-many");

    private RandomTables() {}

    /** A table called {@code name}, whose relations lead to itself or to a table called "other". */
    public static ObjectNode table(Random random, String name) {
        ObjectNode table = Json.object().put("name", name);
        Stream.of("columns", "relations", "uniques", "indexes").forEach(table::putArray);
        for (String column :
                COLUMN_NAMES.stream().filter(_ -> random.nextBoolean()).toList()) {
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

    /**
     * The target as a change to an existing table. Most of its columns take the id of an old one, which renames and
     * retypes that column.
     *
     * @param before as the API gives it, with ids
     */
    public static ObjectNode asChangeOf(JsonNode before, ObjectNode target, Random random) {
        ObjectNode change = target.deepCopy();
        List<JsonNode> ids = new ArrayList<>(before.get("columns")
                .valueStream()
                .filter(column -> COLUMN_NAMES.contains(column.get("name").asText()))
                .map(column -> column.get("id"))
                .toList());
        Collections.shuffle(ids, random);
        for (JsonNode column : change.get("columns")) {
            if (!ids.isEmpty() && random.nextInt(4) > 0) {
                ((ObjectNode) column).set("id", ids.removeLast());
            }
        }
        // A list that is sent back as it was would follow the renames, which is not what the target means.
        for (String key : List.of("uniques", "indexes")) {
            if (change.get(key).equals(before.get(key))) {
                change.set(
                        key,
                        Json.tree(change.get(key)
                                .valueStream()
                                .map(fields -> Map.of("id", -1, "fields", fields))
                                .toList()));
            }
        }
        return change;
    }

    /** What two servers with the same schema agree on. It changes its argument. */
    public static JsonNode withoutIdsOrOrder(JsonNode json) {
        if (json instanceof ObjectNode object) {
            object.remove("id");
            object.properties().forEach(entry -> entry.setValue(withoutIdsOrOrder(entry.getValue())));
        } else if (json.isArray() && json.path(0).isContainerNode()) {
            return Json.array()
                    .addAll(json.valueStream()
                            .map(RandomTables::withoutIdsOrOrder)
                            .sorted(Comparator.comparing(JsonNode::toString))
                            .toList());
        }
        return json;
    }
}
