package dev.plinth.store.write;

import dev.plinth.core.schema.TableName;
import java.util.Set;

/**
 * How a transaction is kept apart from others.
 *
 * @param serializable whether serializable transactions must give what they would give one at a time, or else fail with
 *     {@code CONTENDED}. Nor may one overwrite what any other transaction has written since it read the row
 * @param exclusive tables for which earlier attempts have lost conflicts. A store that can keeps their other writers
 *     waiting, so that this attempt does not lose again
 */
public record IsolationLevel(boolean serializable, Set<TableName> exclusive) {
    /** Only the rows that it locks or writes stay as it saw them. */
    public static final IsolationLevel READ_COMMITTED = new IsolationLevel(false, Set.of());

    public static final IsolationLevel SERIALIZABLE = new IsolationLevel(true, Set.of());
}
