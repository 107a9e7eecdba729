package dev.plinth.storage.sweep;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.changes.Change;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.events.ChangeHandler;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Lets go of the blob of each file whose record was deleted, by whatever door. No two records share a blob. */
public final class DeletedFiles implements ChangeHandler {
    private final UnreferencedBlobs blobs;

    public DeletedFiles(UnreferencedBlobs blobs) {
        this.blobs = blobs;
    }

    @Override
    public Set<Long> tables(Catalog catalog) {
        return Set.of(FileTables.files(catalog).id());
    }

    @Override
    public Optional<Long> start(Catalog catalog, long tableId) {
        return Optional.of(0L);
    }

    @Override
    public List<Write> handle(Catalog catalog, Table table, List<Change> changes) {
        Column key = table.column(FileTables.STORAGE_KEY).orElseThrow();
        return changes.stream()
                .filter(change -> change.kind() == Change.Kind.DELETE)
                .map(change -> UnreferencedBlobs.note((UUID) requireNonNull(change.value(key)), Instant.EPOCH))
                .toList();
    }

    @Override
    public void committed() {
        blobs.sweepSoon();
    }
}
