package dev.plinth.store.read;

import java.util.List;
import java.util.stream.Stream;

/**
 * The first rows of a read.
 *
 * @param rows one array for each row, with a cell for each output
 * @param bytes the heap that they take
 * @param cut whether later rows were dropped to keep within the {@link RowBudget}
 */
public record PartialResult(List<Object[]> rows, long bytes, boolean cut) {
    public PartialResult followedBy(PartialResult next) {
        return new PartialResult(
                Stream.concat(rows.stream(), next.rows.stream()).toList(), bytes + next.bytes, next.cut);
    }
}
