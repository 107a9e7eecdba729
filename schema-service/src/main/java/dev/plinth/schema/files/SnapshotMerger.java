package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.TableDocument;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Adds to a catalog what a snapshot lists and the catalog lacks. It never drops or alters, and it leaves out what
 * was there before and has since been dropped or renamed.
 */
final class SnapshotMerger {
    private final Catalog catalog;
    private final DocumentNode tables;
    private final Set<String> known;
    private final boolean builtIn;
    private final Set<String> listed = new TreeSet<>();

    /** @param known the parts that must not be made again, as {@link #listed} names them */
    SnapshotMerger(Catalog catalog, DocumentNode tables, Set<String> known, boolean builtIn) {
        this.catalog = catalog;
        this.tables = tables;
        this.known = known;
        this.builtIn = builtIn;
    }

    /** The parts of the snapshot that the catalog has. */
    static Set<String> presentIn(Catalog catalog, DocumentNode tables) {
        Set<String> present = new TreeSet<>();
        for (String key : tables.keys()) {
            DocumentNode table = named(tables, key);
            existing(catalog, table.get("name").text(), false).ifPresent(found -> {
                present.add(SnapshotPart.keyOf(found.name()));
                SnapshotPart.of(table).stream()
                        .filter(part -> part.isIn(found))
                        .forEach(part -> present.add(part.key()));
            });
        }
        return present;
    }

    /** Every part that the snapshot lists, once it has been applied. */
    Set<String> listed() {
        return listed;
    }

    Catalog apply(CatalogEditor editor) {
        List<TableEdit> edits = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (String key : tables.keys()) {
            DocumentNode table = named(tables, key);
            if (!names.add(table.get("name").text())) {
                throw table.get("name").mistake("another table of this file has the same name");
            }
            edit(table).ifPresent(edits::add);
        }
        return edits.isEmpty() ? catalog : editor.edit(catalog, edits, List.of(), tables.warnings());
    }

    private Optional<TableEdit> edit(DocumentNode given) {
        boolean internal = builtIn && given.get("isInternal").flag(false);
        DocumentNode table =
                builtIn ? given.replacedBy(given.object().deepCopy().without("isInternal")) : given;
        String name = table.get("name").text();
        listed.add(SnapshotPart.keyOf(name));
        List<SnapshotPart> parts = SnapshotPart.of(table);
        Optional<Table> existing = existing(catalog, name, builtIn);
        if (existing.isPresent()) {
            return additions(existing.get(), table, parts)
                    .map(patch -> new TableEdit(
                            existing.get().database(),
                            existing.get().definition().kind(),
                            existing.get().definition(),
                            patch,
                            builtIn));
        }
        parts.forEach(part -> listed.add(part.key()));
        if (isGone(name)) {
            table.warn("the table was dropped or renamed, and is not made again; take it out of the file");
            return Optional.empty();
        }
        TableDefinition.Kind kind = internal ? TableDefinition.Kind.INTERNAL : TableDefinition.Kind.SYSTEM;
        return Optional.of(
                builtIn
                        ? new TableEdit(Database.SYSTEM, kind, null, table, true)
                        : TableEdit.create(Database.DEFAULT, table));
    }

    private Optional<DocumentNode> additions(Table existing, DocumentNode table, List<SnapshotPart> parts) {
        TableDocument.warnOfIdleKeys(table);
        ObjectNode current = TableDocument.write(catalog, existing.definition());
        ObjectNode patch = Json.object();
        for (SnapshotPart part : parts) {
            listed.add(part.key());
            if (part.isIn(existing)) {
                part.warnOfDifferences(current);
            } else if (known.contains(part.key())) {
                part.input().warn("this was dropped or renamed, and is not made again; take it out of the file");
            } else {
                part.addTo(patch, current);
            }
        }
        if (table.get("isSingleRecord").flag(existing.definition().singleRecord())
                != existing.definition().singleRecord()) {
            table.get("isSingleRecord").warn(SnapshotPart.DIFFERS);
        }
        return patch.isEmpty() ? Optional.empty() : Optional.of(table.replacedBy(patch));
    }

    private boolean isGone(String table) {
        return known.contains(SnapshotPart.keyOf(table));
    }

    /** A table's name is its key in the file unless it gives another. */
    private static DocumentNode named(DocumentNode tables, String key) {
        return tables.get(key).over(Json.object().put("name", key));
    }

    private static Optional<Table> existing(Catalog catalog, String name, boolean builtIn) {
        return catalog.find(builtIn ? Database.SYSTEM : Database.DEFAULT, name)
                .filter(table -> table.definition().kind() != TableDefinition.Kind.JUNCTION
                        && (builtIn || table.definition().kind() != TableDefinition.Kind.INTERNAL));
    }
}
