package dev.plinth.schema.migration;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.FieldList;
import dev.plinth.schema.document.TablePatch;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The {@code up} or {@code down} of a migration. All of it happens at once: it finds things by the names that they
 * have before, and what it sets or adds speaks of the names that they have after.
 */
final class MigrationScript {
    static final String CREATE = "createTables";
    static final String ALTER = "alterTables";
    static final String DROP = "dropTables";

    private static final Set<String> ALTER_KEYS = Set.of(
            "table",
            "set",
            "columnsToAdd",
            "columnsToModify",
            "columnsToRemove",
            "relationsToAdd",
            "relationsToModify",
            "relationsToRemove");

    private MigrationScript() {}

    /** A key that is not known is refused, since a migration that skipped a step would still count as applied. */
    static void check(DocumentNode direction) {
        requireKeys(direction, Set.of(CREATE, ALTER, DROP));
        direction.get(CREATE).items().forEach(table -> table.get("name").text());
        direction.get(DROP).items().forEach(DocumentNode::text);
        Set<String> altered = new HashSet<>();
        for (DocumentNode table : direction.get(ALTER).items()) {
            requireKeys(table, ALTER_KEYS);
            if (!altered.add(table.get("table").text())) {
                throw table.get("table").mistake("is altered twice; put its changes together");
            }
        }
    }

    static Catalog apply(CatalogEditor editor, Catalog catalog, String database, DocumentNode direction) {
        List<TableEdit> edits = new ArrayList<>();
        List<TableDefinition> drops = direction.get(DROP).items().stream()
                .map(name -> table(catalog, database, name))
                .toList();
        for (DocumentNode alteration : direction.get(ALTER).items()) {
            TableDefinition table = table(catalog, database, alteration.get("table"));
            if (drops.contains(table)) {
                throw alteration.get("table").mistake("is dropped too");
            }
            edits.add(
                    TableEdit.change(table, alteration.replacedBy(patch(new TablePatch(catalog, table), alteration))));
        }
        direction.get(CREATE).items().forEach(table -> edits.add(TableEdit.create(database, table)));
        return editor.edit(catalog, edits, drops, direction.warnings());
    }

    private static ObjectNode patch(TablePatch patch, DocumentNode alteration) {
        for (FieldList list : FieldList.values()) {
            alteration.get(list.toRemove()).items().forEach(name -> patch.remove(list, existing(patch, list, name)));
            alteration
                    .get(list.toModify())
                    .items()
                    .forEach(item -> patch.modify(
                            list,
                            existing(patch, list, item.get("from").get(list.nameKey())),
                            item.get("to").object()));
            alteration.get(list.toAdd()).items().forEach(item -> patch.add(list, item.object()));
        }
        return alteration.get("set").isAbsent()
                ? patch.json()
                : alteration.get("set").object().deepCopy().setAll(patch.json());
    }

    private static String existing(TablePatch patch, FieldList list, DocumentNode name) {
        if (!patch.has(list, name.text())) {
            throw name.mistake("the table has no \"" + name.text() + "\" among its " + list.key());
        }
        return name.text();
    }

    private static TableDefinition table(Catalog catalog, String database, DocumentNode name) {
        return catalog.findDefinition(database, name.text())
                .orElseThrow(() ->
                        name.mistake("there is no table " + name.text() + "; is an earlier migration still pending?"));
    }

    private static void requireKeys(DocumentNode input, Set<String> known) {
        for (Map.Entry<String, JsonNode> entry : input.object().properties()) {
            if (!known.contains(entry.getKey())) {
                throw input.get(entry.getKey()).mistake("is not one of " + String.join(", ", new TreeSet<>(known)));
            }
        }
    }
}
