package dev.plinth.schema.edit;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.settings.Limits;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.RulesDocument;
import dev.plinth.schema.document.SearchDocument;
import dev.plinth.schema.document.TableDocument;
import dev.plinth.schema.document.TriggerDocument;
import dev.plinth.schema.document.ViewDocument;
import dev.plinth.store.view.SqlViews;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Turns edits into the catalog that they ask for, or refuses them. The API, the schema files and migrations all come through here. It is a pure
 * function: nothing is stored, and the result still has its base's version.
 */
public final class CatalogEditor {
    private final Limits limits;
    private final boolean canEncrypt;
    private final ViewValidator views;

    public CatalogEditor(Limits limits, boolean canEncrypt, SqlViews sqlViews) {
        this.limits = limits;
        this.canEncrypt = canEncrypt;
        this.views = new ViewValidator(sqlViews, limits);
    }

    public Catalog edit(Catalog base, TableEdit edit) {
        return edit(base, List.of(edit), List.of(), edit.document().warnings());
    }

    /** The edits are made together, so their tables may refer to each other in any order. */
    public Catalog edit(
            Catalog base, List<TableEdit> edits, Collection<TableDefinition> drops, Consumer<String> warnings) {
        CatalogDraft draft = new CatalogDraft(base);
        drops.forEach(table -> draft.remove(table.id()));
        Map<Long, TableEdit> byTable = new LinkedHashMap<>();
        edits.forEach(edit -> byTable.put(declare(draft, edit), edit));
        List<RelationsEdit> relations = byTable.entrySet().stream()
                .filter(edit -> !edit.getValue().document().get("relations").isAbsent())
                .map(edit -> new RelationsEdit(draft, edit.getKey(), edit.getValue()))
                .toList();
        relations.forEach(RelationsEdit::applyOwningSides);
        relations.forEach(RelationsEdit::applyInverseSides);
        byTable.forEach((id, edit) -> applyDependents(draft, draft.get(id), edit.document()));
        byTable.keySet().forEach(id -> followKeyColumns(draft, draft.get(id)));

        CatalogDiff difference = CatalogDiff.between(base, draft.toCatalog());
        new StructureCheck(difference, limits, canEncrypt).run();
        if (edits.stream().noneMatch(TableEdit::builtIn)) {
            BuiltInTables.requireIntact(difference);
        }
        return withReferencesFollowed(draft, difference, warnings);
    }

    /** Carries renames into whatever refers to a field by name, and refuses the edit if any of that no longer works. */
    private Catalog withReferencesFollowed(CatalogDraft draft, CatalogDiff difference, Consumer<String> warnings) {
        Catalog base = difference.before();
        Catalog edited = difference.after();
        RenamePropagator renames = new RenamePropagator(base, edited, views);
        List<TableDefinition> concerned = difference.mayBreakReferences() ? edited.definitions() : difference.changed();
        concerned.forEach(table -> draft.put(renames.follow(table)));
        Catalog result = draft.toCatalog();
        ReferenceCheck references = new ReferenceCheck(base, result, limits, views, warnings);
        concerned.forEach(table -> references.run(draft.get(table.id()), table.views()));
        return result;
    }

    private static long declare(CatalogDraft draft, TableEdit edit) {
        TableDocument.warnOfIdleKeys(edit.document());
        TableDefinition before = edit.existing() != null
                ? edit.existing()
                : TableDefinition.derived(
                        draft.newId(),
                        0,
                        new TableName(
                                edit.database(), edit.document().get("name").text()),
                        edit.kind(),
                        List.of());
        DocumentNode input = edit.document();
        draft.put(new TableDefinition(
                before.id(),
                before.revision(),
                before.database(),
                input.get("name").textOr(before.name()),
                input.has("description") ? input.get("description").textOrNull() : before.description(),
                before.kind(),
                new ColumnsEdit(draft, edit).columns(),
                before.relations(),
                before.indexes(),
                before.rules(),
                before.views(),
                input.has("triggers")
                        ? TriggerDocument.readAll(input.get("triggers"), before.triggers(), draft::newId)
                        : before.triggers(),
                input.get("isSingleRecord").flag(before.singleRecord()),
                before.ttl(),
                input.has("search") ? SearchDocument.readKeywords(input.get("search")) : before.search()));
        return before.id();
    }

    private static void applyDependents(CatalogDraft draft, TableDefinition table, DocumentNode input) {
        draft.put(table.withDependents(
                new IndexesEdit(draft, table, input).indexes(),
                RulesDocument.read(input.over(RulesDocument.write(table.rules()))),
                input.has("views") ? ViewDocument.readAll(input.get("views")) : table.views(),
                input.has("ttl") ? TableDocument.readTimeToLive(input.get("ttl"), table.columns()) : table.ttl()));
    }

    /** A relation that is kept in a declared column follows that column's name and whether it is required. */
    private static void followKeyColumns(CatalogDraft draft, TableDefinition table) {
        Optional<TableDefinition> before = draft.base().definition(table.id());
        for (Relation relation : table.relations()) {
            if (relation.storage() instanceof Relation.ForeignKey key
                    && before.filter(old -> old.relations().contains(relation)).isPresent()) {
                before.flatMap(old -> old.column(key.column()))
                        .flatMap(old -> table.columns().stream()
                                .filter(column -> column.id() == old.id())
                                .findFirst())
                        .map(column -> new Relation.ForeignKey(
                                column.name(),
                                key.unique(),
                                column.nullable(),
                                !column.nullable() && key.onDelete() == OnDelete.SET_NULL
                                        ? OnDelete.RESTRICT
                                        : key.onDelete()))
                        .ifPresent(followed -> draft.putRelation(table.id(), relation.withStorage(followed)));
            }
        }
    }
}
