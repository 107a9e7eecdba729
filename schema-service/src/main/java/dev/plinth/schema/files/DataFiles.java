package dev.plinth.schema.files;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a start does to the data: the default data if it is the first, then the data migration. */
public final class DataFiles {
    private static final Logger log = LoggerFactory.getLogger(DataFiles.class);

    /** Noted with the default data, so a start that fails before then is still followed by a first one. */
    private static final String FIRST_START = "first start";

    private static final String DEFAULTS_LOADED = "default data";

    private final Optional<SchemaFile<DefaultData>> defaults;
    private final Optional<SchemaFile<DataMigration>> migration;

    /** Reads the files. Blocks. */
    public DataFiles(Path folder, Limits limits) {
        this.defaults = SchemaFile.read(folder, "default-data.json", limits, DefaultData::new);
        this.migration =
                SchemaFile.read(folder, "data-migration.json", limits, file -> new DataMigration(file, limits));
    }

    /** Blocks. */
    public void apply(Bus bus, Catalog catalog) {
        DataJournal journal = new DataJournal(bus);
        journal.awaitEngine();
        if (!journal.has(FIRST_START)) {
            startFirst(journal, catalog);
        } else if (defaults.isPresent() && !journal.has(DEFAULTS_LOADED)) {
            log.warn("default-data.json is not loaded, since this database has been started without it before");
        }
        migration.ifPresent(file -> file.use(content -> content.operations().stream()
                .filter(operation -> !journal.has(operation.digest()))
                .forEach(operation -> run(journal, catalog, operation))));
    }

    /** The deletions were written for databases older than this one, so they are noted as done. */
    private void startFirst(DataJournal journal, Catalog catalog) {
        Stream<String> deletions = migration.stream()
                .flatMap(file -> file.content().operations().stream())
                .filter(DataMigration.Entry::deletes)
                .map(DataMigration.Entry::digest);
        Stream<String> marks = defaults.isPresent() ? Stream.of(FIRST_START, DEFAULTS_LOADED) : Stream.of(FIRST_START);
        List<String> digests = Stream.concat(marks, deletions).distinct().toList();
        defaults.ifPresentOrElse(
                file -> file.use(data -> journal.runOnce(digests, data.writes(catalog))),
                () -> journal.runOnce(digests, List.of()));
    }

    /** A deletion from an absent table counts as done, lest it strike a later table of that name. */
    private static void run(DataJournal journal, Catalog catalog, DataMigration.Entry operation) {
        DataWrite data = operation.data();
        Optional<Table> table = DataWrite.table(catalog, data.write().table(), data.place());
        if (table.isPresent()) {
            if (data.write() instanceof Write.UpdateWhere upsert && upsert.orCreate() != null) {
                // The record that it may create has all of its values, and those of its filter too.
                DataWrite.refuseSecrets(catalog, table.get(), data.place().replacedBy(upsert.orCreate()));
            }
            journal.runOnce(List.of(operation.digest()), List.of(data));
            log.info("data-migration.json: applied {}", data.place().path());
        } else if (operation.deletes()) {
            journal.runOnce(List.of(operation.digest()), List.of());
        }
    }
}
