package dev.plinth.store.read;

import java.util.function.LongConsumer;

/**
 * How much heap the rows of one read may take. A store weighs each row as it arrives, so it never holds many more.
 *
 * @param pageBytes once the rows take this much, those after them are dropped; the first row is always kept
 * @param charge is told the size of each row that is kept, and may throw a refusal, with which the read fails
 */
public record RowBudget(long pageBytes, LongConsumer charge) {
    /** For a read whose rows are known to be few and small. */
    public static final RowBudget UNLIMITED = page(Long.MAX_VALUE);

    public static RowBudget page(long bytes) {
        return new RowBudget(bytes, _ -> {});
    }

    public static RowBudget chargedTo(LongConsumer charge) {
        return new RowBudget(Long.MAX_VALUE, charge);
    }
}
