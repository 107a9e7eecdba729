package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.FieldList;
import dev.plinth.schema.document.TablePatch;
import dev.plinth.schema.edit.BuiltInTables;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.edit.TableEdit;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Alters what version 0.1.0 made of the system tables. {@link SnapshotMerger} then adds what is new. */
final class BuiltInUpgrades {
    private static final Logger log = LoggerFactory.getLogger(BuiltInUpgrades.class);
    private static final int OLD_CODE_LENGTH = 500_000;
    private static final String CODE = "code";
    private static final String IN_TRANSACTION = "inTransaction";
    private static final String RENAMED = "ownInTransaction";

    private BuiltInUpgrades() {}

    static Catalog apply(Catalog catalog, CatalogEditor editor) {
        List<TableEdit> edits = Stream.of(HookDefinition.TABLE, RouteDefinition.TABLE)
                .flatMap(name -> catalog.find(Database.SYSTEM, name).stream())
                .filter(table -> Objects.equals(
                        table.column(CODE).orElseThrow().options().length(), OLD_CODE_LENGTH))
                .map(table -> upgradeScripts(catalog, table.definition()))
                .toList();
        return edits.isEmpty() ? catalog : editor.edit(catalog, edits, List.of(), _ -> {});
    }

    /** Makes room for bundled modules, and moves aside an admin's column that would be taken for the built-in one. */
    private static TableEdit upgradeScripts(Catalog catalog, TableDefinition table) {
        TablePatch patch = new TablePatch(catalog, table);
        JsonNode options = BuiltInTables.snapshot()
                .path(table.name())
                .path("columns")
                .valueStream()
                .filter(column -> column.path("name").asText().equals(CODE))
                .findFirst()
                .orElseThrow()
                .path("options");
        patch.modify(FieldList.COLUMNS, CODE, Json.object().set("options", options));
        if (table.name().equals(HookDefinition.TABLE) && patch.has(FieldList.COLUMNS, IN_TRANSACTION)) {
            log.warn(
                    "{}.{} is now built in, so the column that had this name is renamed to {}",
                    table.name(),
                    IN_TRANSACTION,
                    RENAMED);
            patch.modify(FieldList.COLUMNS, IN_TRANSACTION, Json.object().put("name", RENAMED));
        }
        return new TableEdit(table.database(), table.kind(), table, DocumentNode.of(patch.json(), _ -> {}), true);
    }
}
