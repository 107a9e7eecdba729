package dev.plinth.query.write;

import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Transaction;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** One try at a transaction's work, and what it learns for the next. */
public final class TransactionAttempt {
    /**
     * PostgreSQL takes a second to detect a deadlock, and a wait for a lock uses up a script's time. So a first attempt
     * that could be in one gives up sooner, and queues for a retry without its connection.
     */
    private static final Duration FIRST_LOCK_WAIT = Duration.ofMillis(200);

    private final int number;
    private final IsolationLevel level;
    private final Map<TableName, Integer> writes = new HashMap<>();
    private boolean needsSerializable;
    private boolean limitsLockWait;

    TransactionAttempt(int number, IsolationLevel level) {
        this.number = number;
        this.level = level;
    }

    public boolean isFirst() {
        return number == 1;
    }

    /** A transaction's level cannot change. One that is not serializable ends here, and its work is run again in one that is. */
    public void requireSerializable() {
        if (!level.serializable()) {
            needsSerializable = true;
            throw StoreErrors.contended();
        }
    }

    IsolationLevel level() {
        return level;
    }

    public boolean needsSerializable() {
        return needsSerializable;
    }

    void expectDeadlocks(Transaction transaction) {
        if (isFirst() && !limitsLockWait) {
            limitsLockWait = true;
            transaction.limitLockWait(FIRST_LOCK_WAIT);
        }
    }

    /** Call it before a lock or a write, since that may be where the attempt fails. */
    void noteWrite(Table table) {
        if (table.definition().kind() != TableDefinition.Kind.INTERNAL) {
            writes.merge(table.tableName(), 1, Integer::sum);
        }
    }

    /** A number that grows whenever the table is written. */
    int writesTo(Table table) {
        return writes.getOrDefault(table.tableName(), 0);
    }

    Set<TableName> tablesWritten() {
        return writes.keySet();
    }
}
