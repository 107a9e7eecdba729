package dev.plinth.store.write;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Reader;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import java.time.Duration;
import java.util.List;
import java.util.function.LongPredicate;

/**
 * Writes that commit together. Its methods block, so it belongs on a virtual thread. Any number of rows may be given
 * to one call. After a failure the transaction can only be abandoned.
 *
 * <p>The store enforces keys, uniques and foreign keys, as {@code UNIQUE_VIOLATION} and {@code FOREIGN_KEY_VIOLATION}.
 * It refuses to commit, with {@code SCHEMA_CHANGED}, if a table that was written has a newer revision.
 */
public interface Transaction {
    /** What a locked row is held for. Holding it for deletion also keeps new rows from referring to it. */
    enum Intent {
        UPDATE,
        DELETE
    }

    /**
     * Lets the database undo this transaction, and free its rows, if this process is ever silent in it for so long. A
     * database that cannot do that ignores it.
     */
    default void limitSilence(Duration longest) {}

    /**
     * From now on, gives up with {@code CONTENDED} after waiting so long for a lock. A database that finds a deadlock at
     * once ignores it.
     */
    default void limitLockWait(Duration longest) {}

    /** Sees this transaction's own writes. */
    Reader reader();

    /**
     * The first matching rows by key, which no other transaction can change until this one ends.
     *
     * @param keep is given the heap that each row takes as it arrives, and says whether to keep more than its key; it
     *     must neither block nor throw
     */
    List<RowLock> lock(Table table, Condition where, Intent intent, int limit, LongPredicate keep);

    /** For rows that are known to fit in memory. */
    default List<Row> lock(Table table, Condition where, Intent intent, int limit) {
        return lock(table, where, intent, limit, _ -> true).stream()
                .map(lock -> requireNonNull(lock.row()))
                .toList();
    }

    /**
     * Generated integers go on from the highest that was ever given.
     *
     * @param rows a cell for each of {@code columns}; the store fills in the other columns
     * @return the stored rows, in the order given
     */
    List<Row> insert(Table table, List<Column> columns, List<Object[]> rows);

    /**
     * Sets columns of rows that this transaction has locked.
     *
     * @param rows the key's cells, then one for each of {@code columns}
     * @return the stored rows, in any order
     */
    List<Row> update(Table table, List<Column> columns, List<Object[]> rows);

    void delete(Table table, Condition where);

    /** Adds an entry to the outbox. It must follow the writes it tells of, so that a row's entries are in order. */
    void append(Outbox.Entry entry);

    /** The schema as it is now. No change to it can commit until this transaction ends. */
    SchemaState holdSchema();

    /** The highest integer that a generated column has been given by any transaction, or 0. */
    long lastGenerated(Table table, Column column);
}
