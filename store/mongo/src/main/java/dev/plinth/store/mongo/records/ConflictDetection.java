package dev.plinth.store.mongo.records;

import dev.plinth.core.schema.Table;
import dev.plinth.store.InterceptedReader;
import dev.plinth.store.TableUse;
import io.vertx.core.Future;
import java.util.function.Supplier;

/** What makes a transaction serializable: it is told of the tables that the transaction reads and writes. */
interface ConflictDetection extends InterceptedReader.Interceptor, AutoCloseable {
    /** For a transaction that is not serializable. */
    ConflictDetection NONE = new ConflictDetection() {
        @Override
        public <T> Future<T> around(TableUse use, Supplier<Future<T>> read) {
            return read.get();
        }
    };

    default void written(Table table) {}

    /** Blocks. Throws {@code CONTENDED} if the transaction may not commit. */
    default void beforeCommit() {}

    /** Blocks. */
    @Override
    default void close() {}
}
