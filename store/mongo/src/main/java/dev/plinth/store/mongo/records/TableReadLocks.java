package dev.plinth.store.mongo.records;

import dev.plinth.core.bus.Procedures;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.TableUse;
import dev.plinth.store.mongo.document.MongoNames;
import io.vertx.core.Future;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Makes a standalone server's transactions serializable by two-phase locking: before it reads a table, a transaction takes
 * the lock that the table's writers take.
 */
final class TableReadLocks implements ConflictDetection {
    private final Isolation isolation;
    private final Procedures procedures;
    private final Set<TableName> asked = new HashSet<>();

    /** Reads may begin together, but the locks are taken one at a time. */
    private Future<?> locked = Future.succeededFuture();

    TableReadLocks(Isolation isolation, Procedures procedures) {
        this.isolation = isolation;
        this.procedures = procedures;
    }

    @Override
    public <T> Future<T> around(TableUse use, Supplier<Future<T>> read) {
        return lock(use).compose(_ -> read.get());
    }

    @Override
    public void beforeCommit() {
        locked().await();
    }

    /** A lock that came after the end of its transaction would never be released. */
    @Override
    public void close() {
        locked().otherwiseEmpty().await();
    }

    private synchronized Future<?> lock(TableUse use) {
        for (TableName table : use.tables()) {
            if (asked.add(table)) {
                locked = locked.compose(_ -> procedures.run(() -> isolation.enter(MongoNames.collection(table))));
            }
        }
        return locked;
    }

    private synchronized Future<?> locked() {
        return locked;
    }
}
