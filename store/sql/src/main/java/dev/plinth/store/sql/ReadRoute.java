package dev.plinth.store.sql;

import dev.plinth.core.schema.TableName;
import dev.plinth.store.read.PartialResult;
import io.vertx.core.Future;

/** The way that reads take to the server. */
@FunctionalInterface
public interface ReadRoute {
    /** Fails with the driver's own errors. */
    Future<PartialResult> send(SqlRead read);

    /** See {@link dev.plinth.store.read.Reader#admit}. */
    default void admit(TableName table) {}
}
