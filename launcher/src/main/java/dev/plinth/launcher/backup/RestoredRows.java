package dev.plinth.launcher.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.schema.restore.BackupLoader.SavedRows;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;

/** The rows of a backup, with the two kinds of value changed that belong to the installation and not to the data. */
final class RestoredRows implements SavedRows {
    private final BackupArchive archive;
    private final Manifest manifest;
    private final ProgressMeter progress;
    private final UUID salt = UUID.randomUUID();

    RestoredRows(BackupArchive archive, Manifest manifest, ProgressMeter progress) {
        this.archive = archive;
        this.manifest = manifest;
        this.progress = progress;
    }

    /** Every blob gets a new key, so that a copy which shares the original's bucket can never delete its bytes. */
    UUID newKey(UUID saved) {
        return UUID.nameUUIDFromBytes((salt + "/" + saved).getBytes(UTF_8));
    }

    @Override
    public void read(Table table, List<Column> columns, Consumer<List<Object[]>> batches) {
        Consumer<Object[]> adjustment =
                adjustment(table, columns.stream().map(Column::name).toList());
        archive.readRows(table, columns, batch -> {
            progress.show("writing " + table.name());
            batch.forEach(adjustment);
            batches.accept(batch);
        });
    }

    /** A backup holds no events, so every consumer of them goes on from the last that there was. */
    private Consumer<Object[]> adjustment(Table table, List<String> names) {
        if (FileTables.isFiles(table)) {
            int key = names.indexOf(FileTables.STORAGE_KEY);
            return row -> row[key] = newKey((UUID) row[key]);
        }
        if (table.tableName().equals(new TableName(Database.SYSTEM, Checkpoints.TABLE))) {
            int tableId = names.indexOf(Checkpoints.TABLE_ID);
            int position = names.indexOf(Checkpoints.POSITION);
            return row -> row[position] = manifest.eventHeads().getOrDefault((Long) row[tableId], 0L);
        }
        return _ -> {};
    }
}
