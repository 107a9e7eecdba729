package dev.plinth.store.sql;

import io.vertx.core.Future;
import io.vertx.sqlclient.SqlConnection;
import java.util.function.Supplier;

/** How a kind of server is asked to stop what runs on a connection. */
@FunctionalInterface
public interface CancelSignal {
    /** Called before the statement is sent. It gives what sends the signal. */
    Supplier<Future<?>> prepare(SqlConnection connection);
}
