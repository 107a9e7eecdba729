package dev.plinth.store;

import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Future;

/** An open database server, with a face for each service that may use it. */
public interface Store {
    RecordStore records();

    SchemaStore schema();

    Future<Void> close();
}
