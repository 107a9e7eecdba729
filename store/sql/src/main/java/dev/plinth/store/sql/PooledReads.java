package dev.plinth.store.sql;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.admission.StatementCanceller;
import dev.plinth.store.read.PartialResult;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.sqlclient.SqlConnection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives each read a connection to itself, on which it is stopped when its client goes or its rows are refused. */
public record PooledReads(
        Vertx vertx, Admission admission, Supplier<Future<SqlConnection>> connections, CancelSignal canceller)
        implements ReadRoute {

    @Override
    public void admit(TableName table) {
        admission.admit(table);
    }

    @Override
    public Future<PartialResult> send(SqlRead read) {
        return admission.read(
                read.table().tableName(),
                read.use().get(),
                read.where(),
                read.cancellation(),
                () -> connections
                        .get()
                        .compose(connection -> Future.succeededFuture()
                                .compose(_ -> run(read, connection, read.cancellation(), true))
                                .eventually(connection::close)));
    }

    /**
     * For a transaction of the present request that only reads. Once a read of it is stopped, it can only end.
     *
     * @param endsOnRefusal false if the work may go on after its rows were refused, as an export does with a smaller page
     */
    public ReadRoute within(SqlConnection connection, boolean endsOnRefusal) {
        Cancellation cancellation = Trace.currentCancellation();
        return read -> run(read, connection, cancellation, endsOnRefusal);
    }

    /** No server says when a signal has had its effect, so a connection that was sent one is never used again. */
    private Future<PartialResult> run(
            SqlRead read, SqlConnection connection, @Nullable Cancellation cancellation, boolean endsOnRefusal) {
        if (cancellation != null && cancellation.isCancelled()) {
            return Future.failedFuture(StoreErrors.cancelled());
        }
        StatementCanceller interruption = new StatementCanceller(vertx, canceller.prepare(connection));
        Future<PartialResult> statement = read.on(connection, (rows, row) -> {
            if (!rows.add(row) && rows.hasFailed() && endsOnRefusal) {
                interruption.request();
            }
        });
        return interruption
                .watch(statement, cancellation)
                .eventually(() -> interruption.signalled() ? Pools.discard(connection) : Future.succeededFuture());
    }

    /** How a kind of server is asked to stop what runs on a connection. */
    @FunctionalInterface
    public interface CancelSignal {
        /** Called before the statement is sent. It gives what sends the signal. */
        Supplier<Future<?>> prepare(SqlConnection connection);
    }
}
