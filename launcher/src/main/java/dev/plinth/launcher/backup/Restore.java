package dev.plinth.launcher.backup;

import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.launcher.server.OfflineStore;
import dev.plinth.query.keys.KeyCheck;
import dev.plinth.query.keys.KeysInUse;
import dev.plinth.schema.restore.BackupLoader;
import dev.plinth.storage.blob.BlobStore;
import dev.plinth.storage.blob.BlobStores;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes an installation from a backup. All that can be checked is, before anything is written. */
public final class Restore {
    private static final Logger log = LoggerFactory.getLogger(Restore.class);

    private final Settings settings;
    private final ProgressMeter progress;

    public Restore(Settings settings, ProgressMeter progress) {
        this.settings = settings;
        this.progress = progress;
    }

    /** Blocks, and gives the manifest of what was restored. */
    public Manifest from(Path file) {
        try (BackupArchive archive = new BackupArchive(file);
                BlobStore blobs = BlobStores.from(settings, Clock.systemUTC())) {
            Manifest manifest = archive.verify(progress);
            requireKey(archive, manifest);
            try (OfflineStore target = OfflineStore.open(settings)) {
                write(archive, manifest, blobs, new BackupLoader(target.schema()));
            }
            return manifest;
        } catch (PlinthException refusal) {
            throw new CommandFailure("Nothing was restored. " + refusal.getMessage(), refusal);
        }
    }

    /** Opens every sealed value, so that none turns out later to be of another key. */
    private void requireKey(BackupArchive archive, Manifest manifest) {
        FieldCipher cipher = FieldCipher.from(settings);
        KeyCheck check = new KeyCheck(Clock.systemUTC(), settings);
        for (Manifest.SavedTable saved : manifest.tables()) {
            Table table = manifest.catalog().table(saved.id());
            List<Column> columns = BackupLoader.columns(table, saved);
            if (table.database().equals(Database.SYSTEM) && table.name().equals(SecretsContract.TABLE)) {
                archive.readRows(
                        table,
                        columns,
                        batch -> batch.forEach(row -> check.refusal(
                                        KeysInUse.of(table, column -> row[columns.indexOf(column)])
                                                .fingerprints())
                                .ifPresent(reason -> {
                                    throw ErrorCode.UNAVAILABLE.because(reason);
                                })));
            } else if (columns.stream().anyMatch(Column::encrypted) && !check.acceptsLoss()) {
                archive.readRows(table, columns, batch -> {
                    progress.show("decrypting " + table.name());
                    batch.forEach(row -> columns.stream()
                            .filter(Column::encrypted)
                            .forEach(encrypted ->
                                    cipher.open(table, encrypted, column -> row[columns.indexOf(column)])));
                });
            }
        }
    }

    /** Bytes go first and the database commits last, so there is never a record without its bytes. */
    private void write(BackupArchive archive, Manifest manifest, BlobStore blobs, BackupLoader database) {
        database.requireEmpty();
        RestoredRows rows = new RestoredRows(archive, manifest, progress);
        List<UUID> written = new ArrayList<>();
        try {
            for (Blob blob : manifest.blobs()) {
                progress.show("writing file " + (written.size() + 1) + " of "
                        + manifest.blobs().size());
                UUID key = rows.newKey(blob.key());
                archive.readBlob(blob, content -> blobs.put(key, content));
                written.add(key);
            }
            database.run(manifest, rows);
        } catch (RuntimeException failure) {
            undo(written, blobs, database);
            throw failure;
        }
    }

    /** A commit whose answer was lost may have happened, and then the bytes are needed. */
    private static void undo(List<UUID> written, BlobStore blobs, BackupLoader database) {
        try {
            database.requireEmpty();
            written.forEach(blobs::delete);
        } catch (PlinthException refusal) {
            log.warn("Some files of the failed restore are left in the storage: {}", refusal.getMessage());
        }
    }
}
