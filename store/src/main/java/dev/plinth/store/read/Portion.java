package dev.plinth.store.read;

import java.util.List;

/**
 * The first rows of a read.
 *
 * @param rows one array for each row, with a cell for each output
 * @param bytes the heap that they take
 * @param cut whether later rows were dropped to keep within the {@link RowBudget}
 */
public record Portion(List<Object[]> rows, long bytes, boolean cut) {}
