package dev.plinth.schema.files;

import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.schema.api.DatabasesApi;
import dev.plinth.schema.change.Confirmations;
import dev.plinth.schema.change.SchemaChange;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.edit.BuiltInTables;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.plan.SchemaPlan;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a start does to the schema, in order and in one transaction: the system tables, the migration, the snapshot. */
public final class SchemaFiles {
    private static final Logger log = LoggerFactory.getLogger(SchemaFiles.class);
    private static final String SECTION = "snapshot";

    /** What the snapshot listed at the last start. Whatever of it is missing now was dropped or renamed on purpose. */
    private static final String LISTED = "listed";

    private final Optional<SchemaFile<SnapshotMigration>> migration;
    private final Optional<SchemaFile<DocumentNode>> snapshot;

    /** Reads the files. Blocks. */
    public SchemaFiles(Path folder, Limits limits) {
        this.migration = SchemaFile.read(folder, "snapshot-migration.json", limits, SnapshotMigration::new);
        this.snapshot = SchemaFile.read(folder, "snapshot.json", limits, Function.identity());
    }

    public void apply(SchemaChange change, CatalogEditor editor) {
        boolean firstStart = change.catalog().version() == 0;
        Confirmations.createKey(change.ledger(Confirmations.SECTION));
        if (!firstStart) {
            change.apply(BuiltInUpgrades.apply(change.catalog(), editor));
        }
        DocumentNode builtIns =
                DocumentNode.of(BuiltInTables.snapshot(), warning -> log.debug("System tables: {}", warning));
        change.apply(
                new SnapshotMerger(DatabasesApi.withDefault(change.catalog(), change.now()), builtIns, Set.of(), true)
                        .apply(editor));

        Set<String> known = new HashSet<>();
        change.ledger(SECTION)
                .get(LISTED)
                .ifPresent(stored -> Json.read(stored).forEach(part -> known.add(part.asText())));
        snapshot.ifPresent(
                file -> file.use(tables -> known.addAll(SnapshotMerger.presentIn(change.catalog(), tables))));
        migration.ifPresent(file -> file.use(operations -> operations.apply(change, editor, firstStart)));
        snapshot.ifPresent(file ->
                file.use(tables -> add(change, editor, new SnapshotMerger(change.catalog(), tables, known, false))));
    }

    private static void add(SchemaChange change, CatalogEditor editor, SnapshotMerger snapshot) {
        SchemaPlan plan = change.apply(snapshot.apply(editor));
        change.ledger(SECTION).put(LISTED, Json.tree(snapshot.listed()).toString());
        if (!plan.changesNothing()) {
            log.info(
                    "snapshot.json: added to the schema in {} steps",
                    plan.steps().size());
        }
    }
}
