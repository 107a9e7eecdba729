package dev.plinth.store;

import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Future;
import java.util.Set;

/** An open database server, with a face for each service that may use it. */
public interface Store {
    RecordStore records();

    SchemaStore schema();

    /** What this server cannot do. Asking for it anyway is refused with {@link Capability#refusal}. */
    Set<Capability> lacks();

    Future<Void> close();
}
