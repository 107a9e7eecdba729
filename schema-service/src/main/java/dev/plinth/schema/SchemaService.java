package dev.plinth.schema;

import static dev.plinth.core.settings.SettingRegistry.SCHEMA_DIR;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.schema.change.CatalogCache;
import dev.plinth.schema.change.DroppedScripts;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.change.TriggerInitializer;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.files.DataFiles;
import dev.plinth.schema.files.SchemaFiles;
import dev.plinth.store.Store;
import io.vertx.core.Future;
import java.nio.file.Files;
import java.nio.file.Path;

/** Owns the schema of every database. */
public final class SchemaService {
    private final Bus bus;
    private final Procedures procedures;
    private final CatalogCache catalogs;
    private final DataFiles dataFiles;
    private final DroppedScripts scripts;
    private final DroppedScripts.Drop droppedByFiles;

    private SchemaService(
            Bus bus,
            Procedures procedures,
            CatalogCache catalogs,
            DataFiles dataFiles,
            DroppedScripts scripts,
            DroppedScripts.Drop droppedByFiles) {
        this.scripts = scripts;
        this.droppedByFiles = droppedByFiles;
        this.bus = bus;
        this.procedures = procedures;
        this.catalogs = catalogs;
        this.dataFiles = dataFiles;
    }

    /** Applies the schema files and begins to serve the catalog. */
    public static Future<SchemaService> deploy(Bus bus, Settings settings, Store store) {
        Procedures procedures = new Procedures(bus.vertx(), "schema starts", 2);
        return procedures.run(() -> start(bus, settings, store, procedures));
    }

    /** Applies the data files, and removes the scripts of what is gone. It writes through the query engine, so it comes after that and the auth service. */
    public Future<?> seed() {
        return procedures.run(() -> {
            dataFiles.apply(bus, catalogs.current());
            scripts.remove(droppedByFiles);
            scripts.switchOffStrays(catalogs::refresh);
            return Nothing.NOTHING;
        });
    }

    /** Every file is read before anything changes, so that a malformed one leaves the database as it was. */
    private static SchemaService start(Bus bus, Settings settings, Store store, Procedures procedures) {
        Limits limits = Limits.from(settings);
        Path folder = settings.get(SCHEMA_DIR);
        if (settings.isSet(SCHEMA_DIR) && !Files.isDirectory(folder)) {
            throw settings.invalid(SCHEMA_DIR, "a folder that exists");
        }
        SchemaFiles schemaFiles = new SchemaFiles(folder, limits);
        DataFiles dataFiles = new DataFiles(folder, limits);

        CatalogCache catalogs = new CatalogCache(bus, store.schema());
        DroppedScripts scripts = new DroppedScripts(bus, store.records(), settings);
        SchemaChangeRunner changes = new SchemaChangeRunner(
                store.schema(),
                catalogs,
                new TriggerInitializer(bus, store.records().outbox()),
                scripts,
                bus.clock());
        CatalogEditor editor = new CatalogEditor(
                limits, FieldCipher.from(settings).hasKey(), store.records().views());
        DroppedScripts.Drop dropped = DroppedScripts.Drop.NOTHING;
        if (Replica.isMaster(settings)) {
            dropped = changes.runAtStart(change -> schemaFiles.apply(change, editor));
        } else if (catalogs.refresh().version() == 0) {
            throw new StartupException("The database in DATABASE_URL has no schema yet. Start the master first.");
        }
        bus.vertx()
                .deployVerticle(new SchemaVerticle(bus, catalogs, new SchemaEndpoints(catalogs, changes, editor)))
                .await();
        return new SchemaService(bus, procedures, catalogs, dataFiles, scripts, dropped);
    }
}
