package dev.plinth.schema.plan;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The physical tables that a definition stands for. */
final class TableLayouts {
    private TableLayouts() {}

    /** The table and its junctions by id; none when the catalog has no such table. */
    static Map<Long, TableLayout> of(Catalog catalog, long tableId) {
        Map<Long, TableLayout> layouts = new LinkedHashMap<>();
        catalog.definition(tableId).ifPresent(definition -> {
            layouts.put(tableId, layout(catalog.table(tableId)));
            definition.relations().stream()
                    .filter(relation -> relation.storage() instanceof Relation.Junction)
                    .forEach(relation -> layouts.put(relation.id(), layout(catalog.table(relation.id()))));
        });
        return layouts;
    }

    private static TableLayout layout(Table table) {
        List<IndexLayout> indexes = new ArrayList<>();
        for (Index index : table.definition().indexes()) {
            indexes.add(new IndexLayout(
                    Long.toString(index.id()),
                    index.fields().stream()
                            .map(field -> table.columnBehind(field).orElseThrow())
                            .toList(),
                    index.unique()));
        }
        // A private download, and the deletion of a file, look for the records that hold it.
        table.columns().stream()
                .filter(column -> column.type() == ColumnType.FILE
                        && !column.encrypted()
                        && table.definition().kind() != TableDefinition.Kind.ADOPTED)
                .forEach(column -> indexes.add(new IndexLayout("file_" + column.id(), List.of(column), false)));
        List<ForeignKeyLayout> foreignKeys = new ArrayList<>();
        for (Link link : table.links()) {
            if (link instanceof Link.Reference reference) {
                Column column = reference.join().from();
                String tag = link.relation().id() + "_" + column.id();
                foreignKeys.add(new ForeignKeyLayout(tag, link.targetId(), reference.join(), reference.onDelete()));
                boolean unique = link.relation().storage() instanceof Relation.ForeignKey key && key.unique();
                if (unique || !column.equals(table.key().getFirst())) {
                    indexes.add(new IndexLayout(tag, List.of(column), unique));
                }
            }
        }
        return new TableLayout(
                table.id(),
                table.tableName(),
                table.columns(),
                indexes,
                foreignKeys,
                table.definition().singleRecord());
    }
}
