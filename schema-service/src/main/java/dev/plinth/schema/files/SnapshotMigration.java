package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.change.SchemaChange;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.FieldList;
import dev.plinth.schema.document.TableDocument;
import dev.plinth.schema.document.TablePatch;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.StepText;
import dev.plinth.store.schema.Ledger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code snapshot-migration.json}: renames, changes and drops, each made once and in the order of the file. */
final class SnapshotMigration {
    private static final Logger log = LoggerFactory.getLogger(SnapshotMigration.class);
    private static final String JOURNAL = "snapshot-migration";
    private static final Set<String> TABLE_KEYS =
            Set.of("_unique", "columnsToModify", "columnsToRemove", "relationsToModify", "relationsToRemove");

    private final List<FieldChange> fieldChanges = new ArrayList<>();
    private final List<DocumentNode> tableDrops;
    private final DocumentNode file;

    /** @param to null for a removal */
    private record FieldChange(
            String table,
            FieldList list,
            String name,
            @Nullable ObjectNode to,
            DocumentNode place) {
        String digest() {
            return OperationDigest.digest(
                    to == null ? list.toRemove() : list.toModify(),
                    table,
                    Json.array().add(name).add(to));
        }
    }

    /** Refuses a malformed file. */
    SnapshotMigration(DocumentNode file) {
        this.file = file;
        file.warnOfKeysBeyond(Set.of("tables", "tablesToDrop"));
        file.get("tables").items().forEach(this::read);
        this.tableDrops = file.get("tablesToDrop").items();
        tableDrops.forEach(DocumentNode::text);
    }

    /** @param firstStart then the operations are noted as done without being run */
    void apply(SchemaChange change, CatalogEditor editor, boolean firstStart) {
        Ledger journal = change.ledger(JOURNAL);
        Set<String> done = new HashSet<>(journal.all().keySet());
        Predicate<String> isDue = digest -> {
            boolean unseen = done.add(digest);
            if (unseen) {
                journal.put(digest, change.now().toString());
            }
            return unseen && !firstStart;
        };
        for (FieldChange field : fieldChanges) {
            if (isDue.test(field.digest())) {
                apply(change, editor, field);
            }
        }
        List<TableDefinition> drops = new ArrayList<>();
        for (DocumentNode name : tableDrops) {
            if (isDue.test(OperationDigest.digest("tablesToDrop", name.text(), Json.object()))) {
                find(change.catalog(), name.text(), name).ifPresent(drops::add);
            }
        }
        logSteps(change.apply(editor.edit(change.catalog(), List.of(), drops, file.warnings())));
    }

    private void read(DocumentNode table) {
        table.warnOfKeysBeyond(TABLE_KEYS);
        DocumentNode selector = table.get("_unique").get("name");
        String name = (selector.json().isObject() ? selector.get("_eq") : selector).text();
        for (String key : table.keys()) {
            for (FieldList list : FieldList.values()) {
                if (key.equals(list.toRemove())) {
                    table.get(key)
                            .items()
                            .forEach(item -> fieldChanges.add(new FieldChange(name, list, item.text(), null, item)));
                } else if (key.equals(list.toModify())) {
                    table.get(key)
                            .items()
                            .forEach(item -> fieldChanges.add(new FieldChange(
                                    name,
                                    list,
                                    item.get("from").get(list.nameKey()).text(),
                                    item.get("to").object(),
                                    item)));
                }
            }
        }
    }

    private static void apply(SchemaChange change, CatalogEditor editor, FieldChange field) {
        Catalog catalog = change.catalog();
        try {
            find(catalog, field.table(), field.place())
                    .ifPresent(table -> patch(catalog, table, field)
                            .ifPresent(patch -> logSteps(change.apply(editor.edit(
                                    catalog,
                                    TableEdit.change(
                                            table,
                                            DocumentNode.of(patch, field.place().warnings())))))));
        } catch (PlinthException refusal) {
            throw refusal.at(field.place().path());
        }
    }

    private static Optional<ObjectNode> patch(Catalog catalog, TableDefinition table, FieldChange field) {
        TablePatch patch = new TablePatch(catalog, table);
        ObjectNode to = field.to();
        String newName =
                to == null ? field.name() : to.path(field.list().nameKey()).asText(field.name());
        if (!newName.equals(field.name()) && patch.has(field.list(), newName)) {
            field.place().warn(table.name() + " has a \"" + newName + "\" already, so nothing is renamed");
            return Optional.empty();
        }
        if (!patch.has(field.list(), field.name())) {
            field.place().warn(table.name() + " has no \"" + field.name() + "\", so there is nothing to do");
            return Optional.empty();
        }
        if (to != null) {
            patch.modify(field.list(), field.name(), to);
        } else {
            patch.remove(field.list(), field.name());
            dropIndexesOn(catalog.table(table.id()), field.name(), patch.json());
        }
        return Optional.of(patch.json());
    }

    /** The file has no word for dropping an index, so one goes with its field. */
    private static void dropIndexesOn(Table table, String field, ObjectNode patch) {
        ArrayNode uniques = patch.putArray("uniques");
        ArrayNode indexes = patch.putArray("indexes");
        table.definition().indexes().stream()
                .filter(index ->
                        index.fields().stream().map(table::columnBehind).noneMatch(table.columnBehind(field)::equals))
                .forEach(index -> (index.unique() ? uniques : indexes).add(TableDocument.write(index)));
    }

    private static Optional<TableDefinition> find(Catalog catalog, String name, DocumentNode place) {
        Optional<TableDefinition> table = catalog.findDefinition(Database.DEFAULT, name);
        if (table.isEmpty()) {
            place.warn("there is no table " + name + ", so there is nothing to do");
        }
        return table;
    }

    private static void logSteps(SchemaPlan plan) {
        plan.steps().forEach(planned -> log.info("snapshot-migration.json: {}", StepText.describe(planned.step())));
    }
}
