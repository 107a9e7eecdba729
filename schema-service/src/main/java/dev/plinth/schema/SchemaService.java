package dev.plinth.schema;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.Store;
import io.vertx.core.Future;

/** Owns the schema of every database. */
public final class SchemaService {
    /** Applies the schema files and begins to serve the catalog. */
    public static Future<SchemaService> deploy(Bus bus, Settings settings, Store store) {
        return Future.succeededFuture(new SchemaService());
    }

    /** Applies the data files. It writes through the query engine, so it comes after that and the auth service. */
    public Future<?> seed() {
        return Future.succeededFuture();
    }
}
