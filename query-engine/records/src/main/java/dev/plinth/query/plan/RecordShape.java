package dev.plinth.query.plan;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the cells of a selected row become a JSON object.
 *
 * @param expanded what goes under {@code expand}
 */
public record RecordShape(List<Slot> fields, List<Slot> expanded) {
    /** The guard of a slot that every row shows. */
    public static final int UNGUARDED = -1;

    /** Whether the condition behind a guard holds in a selected row. */
    public static boolean passes(int guard, Object[] row) {
        return guard == UNGUARDED || Boolean.TRUE.equals(row[guard]);
    }

    /**
     * One key of the object.
     *
     * @param guard the cell that says whether the caller may read it in this row
     */
    public record Slot(String key, int guard, Content content) {}

    public sealed interface Content {}

    public record Value(Column column, int cell) implements Content {}

    /** @param keyCells of the table's key, which names the record if the value does not open */
    public record Encrypted(Table table, Column column, int cell, List<Integer> keyCells) implements Content {
        public @Nullable Object open(FieldCipher cipher, Object[] row) {
            return cipher.open(
                    table,
                    column,
                    wanted -> row[
                            wanted.encrypted() ? cell : keyCells.get(table.key().indexOf(wanted))]);
        }
    }

    /** An object made from other cells of the same row, or null where {@code presenceCell} is. */
    public record Nested(int presenceCell, RecordShape shape) implements Content {}

    /** An array with an item for each row that a branch found for the value in {@code parentCell}. */
    public record Many(int parentCell, Branch branch) implements Content {}
}
