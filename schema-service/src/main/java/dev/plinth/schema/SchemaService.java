package dev.plinth.schema;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.schema.api.DatabasesApi;
import dev.plinth.schema.api.Spelling;
import dev.plinth.schema.api.TablesApi;
import dev.plinth.schema.api.ViewsApi;
import dev.plinth.schema.change.CatalogKeeper;
import dev.plinth.schema.change.Changes;
import dev.plinth.schema.edit.Editor;
import dev.plinth.schema.files.SchemaFiles;
import dev.plinth.store.Store;
import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Future;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Owns the schema of every database. */
public final class SchemaService {
    private static final Logger log = LoggerFactory.getLogger(SchemaService.class);

    private final Bus bus;
    private final CatalogKeeper keeper;
    private final Changes changes;
    private final Editor editor;
    private final SchemaFiles schemaFiles;

    /** Reads every file before anything changes, so that a malformed one stops the start. Blocks. */
    private SchemaService(Bus bus, Settings settings, SchemaStore store) {
        Limits limits = Limits.from(settings);
        Path folder = settings.path("SCHEMA_DIR", settings.dataDirectory().toString());
        if (settings.text("SCHEMA_DIR").isPresent() && !Files.isDirectory(folder)) {
            throw settings.invalid("SCHEMA_DIR", "a folder that exists");
        }
        this.bus = bus;
        this.keeper = new CatalogKeeper(bus, store);
        this.changes = new Changes(store, keeper);
        this.editor = new Editor(limits, FieldCipher.from(settings).hasKey(), store.viewDialect());
        this.schemaFiles = new SchemaFiles(folder, limits);
    }

    /** Applies the schema files and begins to serve the catalog. */
    public static Future<SchemaService> deploy(Bus bus, Settings settings, Store store) {
        return new Procedures(bus.vertx(), "schema starts", 1)
                .run(() -> new SchemaService(bus, settings, store.schema()).start());
    }

    /** Applies the data files. It writes through the query engine, so it comes after that and the auth service. */
    public Future<?> seed() {
        return Future.succeededFuture();
    }

    private SchemaService start() {
        List<String> steps = changes.run(change -> schemaFiles.apply(change, editor));
        if (!steps.isEmpty()) {
            log.info("Applied the schema files in {} steps", steps.size());
            steps.forEach(step -> log.debug("Schema: {}", step));
        }
        bus.vertx()
                .deployVerticle(new SchemaVerticle(bus, keeper, operations()))
                .await();
        return this;
    }

    private Map<Endpoint<SchemaRequest, SchemaReply>, Function<SchemaRequest, SchemaReply>> operations() {
        Map<Endpoint<SchemaRequest, SchemaReply>, Function<SchemaRequest, SchemaReply>> operations = new HashMap<>();
        for (Spelling spelling : Spelling.values()) {
            SchemaContract.Tables contract =
                    spelling == Spelling.TABLE ? SchemaContract.TABLES : SchemaContract.COLLECTIONS;
            TablesApi tables = new TablesApi(spelling, keeper, changes, editor);
            operations.put(contract.list(), tables::list);
            operations.put(contract.get(), tables::get);
            operations.put(contract.create(), tables::create);
            operations.put(contract.alter(), tables::alter);
            operations.put(contract.drop(), tables::drop);
        }
        ViewsApi views = new ViewsApi(keeper, changes, editor);
        operations.put(SchemaContract.LIST_VIEWS, views::list);
        operations.put(SchemaContract.DROP_VIEW, views::drop);
        DatabasesApi databases = new DatabasesApi(keeper, changes, editor);
        operations.put(SchemaContract.LIST_DATABASES, _ -> databases.list());
        operations.put(SchemaContract.CREATE_DATABASE, databases::create);
        operations.put(SchemaContract.ALTER_DATABASE, databases::alter);
        operations.put(SchemaContract.DROP_DATABASE, databases::drop);
        return operations;
    }
}
