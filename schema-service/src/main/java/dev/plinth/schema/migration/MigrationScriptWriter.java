package dev.plinth.schema.migration;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.ColumnDocument;
import dev.plinth.schema.document.FieldList;
import dev.plinth.schema.document.ItemEdit;
import dev.plinth.schema.document.TableDocument;
import dev.plinth.schema.edit.BuiltInTables;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Writes the {@link MigrationScript} from one catalog to another. It uses names, since ids differ from server to server. */
record MigrationScriptWriter(Catalog from, Catalog to, String database) {
    /** What a new column says when it says nothing. */
    private static final ObjectNode COLUMN_DEFAULTS =
            ColumnDocument.write(Column.plain(0, "", ColumnType.TEXT)).without("type");

    /** Additions to the system tables belong to the default database. Adopted tables are someone else's to migrate. */
    static boolean covers(String database, TableDefinition table) {
        return table.kind() == TableDefinition.Kind.OWN
                ? table.database().equals(database)
                : table.kind() == TableDefinition.Kind.SYSTEM && database.equals(Database.DEFAULT);
    }

    ObjectNode write() {
        ObjectNode direction = Json.object();
        for (TableDefinition table : to.definitions().stream()
                .filter(table -> covers(database, table))
                .toList()) {
            Optional<TableDefinition> old = from.definition(table.id());
            if (old.isEmpty()) {
                direction.withArrayProperty(MigrationScript.CREATE).add(creation(document(to, table)));
            } else if (alteration(document(from, old.get()), document(to, table)) instanceof ObjectNode alteration) {
                direction.withArrayProperty(MigrationScript.ALTER).add(alteration);
            }
        }
        from.definitions().stream()
                .filter(table ->
                        covers(database, table) && to.definition(table.id()).isEmpty())
                .forEach(table ->
                        direction.withArrayProperty(MigrationScript.DROP).add(table.name()));
        return direction;
    }

    private ObjectNode document(Catalog catalog, TableDefinition table) {
        ObjectNode json = TableDocument.write(catalog, table).without(List.of("id", "isSystem", "isAdopted"));
        Set<String> builtIn = BuiltInTables.fieldNames(table);
        for (FieldList list : FieldList.values()) {
            json.withArrayProperty(list.key())
                    .removeIf(item -> builtIn.contains(item.get(list.nameKey()).asText()));
        }
        json.get("triggers").forEach(trigger -> ((ObjectNode) trigger).remove(List.of("id", "secret")));
        ArrayNode uniques = json.putArray("uniques");
        ArrayNode indexes = json.putArray("indexes");
        table.indexes().forEach(index -> (index.unique() ? uniques : indexes).add(document(catalog, table, index)));
        return (ObjectNode) Json.read(json.toString());
    }

    /** An index on a name that passes to another column is marked as new, or it would follow the old column. */
    private JsonNode document(Catalog catalog, TableDefinition table, Index index) {
        if (catalog.equals(to)
                && from.definition(table.id()).isPresent()
                && index.fields().stream().anyMatch(field -> passesOn(table.id(), field))) {
            return TableDocument.write(index).put("id", ItemEdit.NEW);
        }
        return index.label() == null ? Json.tree(index.fields()) : TableDocument.write(index);
    }

    private boolean passesOn(long tableId, String field) {
        Optional<Long> old = from.table(tableId).columnBehind(field).map(Column::id);
        return old.isPresent()
                && !old.equals(to.table(tableId).columnBehind(field).map(Column::id));
    }

    private static ObjectNode creation(ObjectNode table) {
        for (FieldList list : FieldList.values()) {
            table.get(list.key()).forEach(item -> brief(list, (ObjectNode) item));
        }
        return table.removeIf(
                value -> value.isNull() || value.equals(BooleanNode.FALSE) || (value.isArray() && value.isEmpty()));
    }

    private static ObjectNode brief(FieldList list, ObjectNode item) {
        item.remove("id");
        item.properties()
                .removeIf(entry -> entry.getValue().isNull()
                        || (list == FieldList.COLUMNS && entry.getValue().equals(COLUMN_DEFAULTS.get(entry.getKey()))));
        return item;
    }

    /** A missing node when the two are the same. */
    private static JsonNode alteration(ObjectNode before, ObjectNode after) {
        ObjectNode alteration = Json.object().set("table", before.get("name"));
        for (FieldList list : FieldList.values()) {
            compare(list, before.remove(list.key()), after.remove(list.key()), alteration);
        }
        ObjectNode set = changedKeys(before, after);
        if (!set.isEmpty()) {
            alteration.set("set", set);
        }
        return alteration.size() > 1 ? alteration : MissingNode.getInstance();
    }

    private static void compare(FieldList list, JsonNode before, JsonNode after, ObjectNode alteration) {
        Map<Long, JsonNode> removed = new LinkedHashMap<>();
        before.forEach(item -> removed.put(item.get("id").asLong(), item));
        for (JsonNode item : after) {
            JsonNode old = removed.remove(item.get("id").asLong());
            if (old == null) {
                alteration.withArrayProperty(list.toAdd()).add(brief(list, (ObjectNode) item));
                continue;
            }
            // The other end of a relation cannot change; it can only be renamed, which is told there.
            ObjectNode changes = changedKeys(old, item).without(List.of("targetTable", "mappedBy"));
            if (list == FieldList.COLUMNS && changes.has("type")) {
                changes.set("options", item.get("options"));
            }
            if (!changes.isEmpty()) {
                ObjectNode modification =
                        alteration.withArrayProperty(list.toModify()).addObject();
                modification.putObject("from").set(list.nameKey(), old.get(list.nameKey()));
                modification.set("to", changes);
            }
        }
        removed.values()
                .forEach(old -> alteration.withArrayProperty(list.toRemove()).add(old.get(list.nameKey())));
    }

    private static ObjectNode changedKeys(JsonNode before, JsonNode after) {
        ObjectNode changes = Json.object();
        after.propertyStream()
                .filter(entry -> !entry.getValue().equals(before.get(entry.getKey())))
                .forEach(entry -> changes.set(entry.getKey(), entry.getValue()));
        return changes;
    }
}
