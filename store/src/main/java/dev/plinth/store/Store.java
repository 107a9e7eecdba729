package dev.plinth.store;

import io.vertx.core.Future;

/** An open database server, with a face for each service that may use it. */
public interface Store {
    RecordStore records();

    Future<Void> close();
}
