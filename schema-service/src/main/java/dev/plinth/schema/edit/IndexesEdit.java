package dev.plinth.schema.edit;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.ItemEdit;
import dev.plinth.schema.document.TableDocument;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Works out a table's indexes from the lists that an edit gives. An index on the same fields is the same index, and
 * follows their renames. But in a list that has been edited, a name that has passed to another column means that column.
 *
 * @param table with its new columns, and its old indexes
 */
record IndexesEdit(CatalogDraft draft, TableDefinition table, DocumentNode document) {
    List<Index> indexes() {
        return Stream.concat(listed("uniques", true).stream(), listed("indexes", false).stream())
                .sorted(Comparator.comparingLong(Index::id))
                .toList();
    }

    private List<Index> listed(String key, boolean unique) {
        List<Index> before = table.indexes().stream()
                .filter(index -> index.unique() == unique)
                .toList();
        if (!document.has(key)) {
            return before;
        }
        List<DocumentNode> items = document.get(key).items();
        boolean edited = !items.stream()
                .map(TableDocument::indexFields)
                .toList()
                .equals(before.stream().map(Index::fields).toList());
        Map<List<String>, Index> indexes = new LinkedHashMap<>();
        for (DocumentNode item : items) {
            List<String> fields = TableDocument.indexFields(item);
            boolean isNew = item.json().path("id").asLong() == ItemEdit.NEW
                    || (edited && fields.stream().anyMatch(this::hasPassedOn));
            Optional<Index> same = before.stream()
                    .filter(index -> !isNew && index.fields().equals(fields))
                    .findFirst();
            String label = item.json().isObject()
                    ? item.get("name").textOrNull()
                    : same.map(Index::label).orElse(null);
            indexes.computeIfAbsent(
                    fields, _ -> new Index(same.map(Index::id).orElseGet(draft::newId), fields, unique, label));
        }
        return List.copyOf(indexes.values());
    }

    private boolean hasPassedOn(String name) {
        Optional<Column> old = draft.base().definition(table.id()).flatMap(before -> before.column(name));
        return old.isPresent()
                && table.column(name)
                        .filter(column -> column.id() != old.get().id())
                        .isPresent();
    }
}
