package dev.plinth.store;

import dev.plinth.store.read.Reader;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import java.util.function.Function;

/** The rows of one database server. Implementations are safe to share between threads. */
public interface RecordStore {
    /**
     * Opens a reader for one verticle, which keeps it. Each statement sees what was committed when it began, and on a
     * server without transactions also writes that are under way.
     */
    Reader openReader();

    /**
     * Opens a reader whose rows may be copied and kept current by events. It never shows a write that is then undone,
     * of which no event would tell, and it may wait for the table's writers to make sure of that.
     */
    default Reader openCommittedReader() {
        return openReader();
    }

    /**
     * Commits when the work returns and rolls back when it throws. Blocks. A server that cannot wait for a row undoes
     * the work and runs it again, so its effects outside the transaction must bear repeating. Serializable work is
     * run once, and its caller repeats it after {@code CONTENDED}.
     */
    <T> T transact(TableUse use, IsolationLevel level, Function<Transaction, T> work);

    default <T> T transact(TableUse use, Function<Transaction, T> work) {
        return transact(use, IsolationLevel.READ_COMMITTED, work);
    }

    /** For work whose tables are not known beforehand. */
    default <T> T transact(Function<Transaction, T> work) {
        return transact(TableUse.ANY_WRITE, work);
    }

    /** Lets the work read the database as it was at one moment, if it has transactions. Blocks. */
    <T> T readConsistently(Function<Reader, T> work);

    /** With the size that the pool turned out to have. */
    StoreSettings settings();

    SqlViews views();

    SqlStatements statements();

    Outbox outbox();

    /** Succeeds when the server answers. */
    Future<Void> ping();
}
