package dev.plinth.query.backup;

import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.contract.backup.RowLines;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Table;
import dev.plinth.core.stream.SizeAndDigest;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes the rows of every table as they were at one moment, under the schema of that moment. */
final class SnapshotWriter {
    /** These tell of bytes that no backup holds. */
    private static final Set<String> SAVED_EMPTY = Set.of(FileTables.LOOSE_BLOBS, FileTables.UPLOADS, FileTables.HOLDS);

    private final Clock clock;
    private final RecordStore store;
    private final ZipOutputStream archive;
    private final List<Blob> blobs = new ArrayList<>();

    SnapshotWriter(Clock clock, RecordStore store, ZipOutputStream archive) {
        this.clock = clock;
        this.store = store;
        this.archive = archive;
    }

    /** Blocks. Counters are read after the rows, so that none is behind them. */
    Manifest write() {
        return store.transact(transaction -> {
            SchemaState schema = transaction.holdSchema();
            Instant now = clock.instant();
            List<Manifest.SavedTable> tables = store.readConsistently(reader -> tablesOf(schema.catalog())
                    .map(table -> save(table, reader, transaction))
                    .toList());
            return new Manifest(
                    Manifest.FORMAT,
                    now,
                    schema.catalog(),
                    schema.ledger(),
                    store.outbox().heads(),
                    tables,
                    blobs);
        });
    }

    private static Stream<Table> tablesOf(Catalog catalog) {
        return catalog.definitions().stream()
                .flatMap(table -> Stream.concat(
                        Stream.of(table.id()),
                        table.relations().stream()
                                .filter(relation -> relation.storage() instanceof Relation.Junction)
                                .map(Relation::id)))
                .map(catalog::table);
    }

    private Manifest.SavedTable save(Table table, Reader reader, Transaction transaction) {
        SizeAndDigest tally = new SizeAndDigest();
        try {
            archive.putNextEntry(new ZipEntry(Manifest.entryOf(table.id())));
            OutputStream out = new BufferedOutputStream(archive);
            boolean empty = table.database().equals(Database.SYSTEM) && SAVED_EMPTY.contains(table.name());
            long rows = empty ? 0 : TableScan.run(reader, table, cells -> save(table, cells, tally, out));
            out.flush();
            List<Long> columns = table.columns().stream().map(Column::id).toList();
            return new Manifest.SavedTable(table.id(), columns, rows, tally.sha256(), counters(table, transaction));
        } catch (IOException unwritable) {
            throw new UncheckedIOException(unwritable);
        }
    }

    private void save(Table table, Object[] cells, SizeAndDigest tally, OutputStream out) throws IOException {
        byte[] line = RowLines.write(cells);
        tally.add(line, 0, line.length);
        out.write(line);
        if (FileTables.isFiles(table)) {
            blobs.add(FileTables.blobOf(table, new Row(table, cells)));
        }
    }

    private static Map<Long, Long> counters(Table table, Transaction transaction) {
        return table.columns().stream()
                .filter(Column::countedByStore)
                .collect(Collectors.toMap(Column::id, column -> transaction.lastGenerated(table, column)));
    }
}
