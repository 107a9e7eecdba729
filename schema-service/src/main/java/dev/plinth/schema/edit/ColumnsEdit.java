package dev.plinth.schema.edit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.ColumnDocument;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.ItemEdit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Works out a table's columns from the list that an edit gives. */
final class ColumnsEdit {
    private final CatalogDraft draft;
    private final TableEdit edit;

    ColumnsEdit(CatalogDraft draft, TableEdit edit) {
        this.draft = draft;
        this.edit = edit;
    }

    List<Column> columns() {
        DocumentNode given = edit.document().get("columns");
        TableDefinition existing = edit.existing();
        if (existing == null) {
            return created(given);
        }
        return given.isAbsent() ? existing.columns() : changed(existing, given);
    }

    private List<Column> created(DocumentNode given) {
        List<DocumentNode> items = new ArrayList<>(given.items());
        if (edit.kind() != TableDefinition.Kind.ADOPTED) {
            addKey(items, given);
            addTimestamp(items, given, "createdAt", "create");
            addTimestamp(items, given, "updatedAt", "update");
        }
        return items.stream().map(this::newColumn).toList();
    }

    /** A column called {@code id} is the key when no other is said to be. */
    private static void addKey(List<DocumentNode> items, DocumentNode list) {
        if (items.stream().anyMatch(item -> item.get("isPrimary").flag(false))) {
            return;
        }
        int declared = positionOf(items, "id");
        if (declared < 0) {
            items.addFirst(list.replacedBy(Json.object()
                    .put("name", "id")
                    .put("type", "int")
                    .put("isPrimary", true)
                    .put("isGenerated", true)));
        } else {
            DocumentNode id = items.get(declared);
            items.set(declared, id.replacedBy(id.object().deepCopy().put("isPrimary", true)));
        }
    }

    /** A declared column of the usual name serves, if it holds times. */
    private static void addTimestamp(List<DocumentNode> items, DocumentNode list, String name, String event) {
        if (items.stream()
                .anyMatch(
                        item -> event.equals(item.get(ColumnDocument.TIMESTAMP).textOrNull()))) {
            return;
        }
        int declared = positionOf(items, name);
        if (declared < 0) {
            items.add(list.replacedBy(ColumnDocument.timestamp(name, event)));
        } else if (Set.of("datetime", "timestamp")
                .contains(items.get(declared).get("type").text())) {
            items.set(declared, items.get(declared).over(ColumnDocument.timestamp(name, event)));
        }
    }

    private List<Column> changed(TableDefinition existing, DocumentNode given) {
        Map<Long, Column> left = new LinkedHashMap<>();
        existing.columns().forEach(column -> left.put(column.id(), column));
        List<ObjectNode> visible = existing.columns().stream()
                .filter(column -> column.audience() != Column.Audience.SYSTEM)
                .map(ColumnDocument::write)
                .toList();
        List<Column> columns = new ArrayList<>();
        for (ItemEdit entry : ItemEdit.match(given.items(), visible, "name")) {
            Column before = entry.old() == null ? null : left.remove(entry.oldId());
            columns.add(before == null ? newColumn(entry.given()) : ColumnDocument.change(before, entry.given()));
        }
        if (columns.stream().noneMatch(Column::primary)) {
            columns.addAll(0, left.values().stream().filter(Column::primary).toList());
        }
        left.values().stream()
                .filter(column -> !column.primary() && isKeptUnlisted(column))
                .forEach(columns::add);
        return columns;
    }

    private static boolean isKeptUnlisted(Column column) {
        return column.keptByClock() || column.audience() == Column.Audience.SYSTEM;
    }

    private Column newColumn(DocumentNode item) {
        return ColumnDocument.read(draft.newId(), item, edit.builtIn());
    }

    private static int positionOf(List<DocumentNode> items, String name) {
        return items.stream().map(item -> item.get("name").text()).toList().indexOf(name);
    }
}
