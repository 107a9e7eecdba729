package dev.plinth.query.backup;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import java.io.IOException;
import java.util.List;

/** Reads a whole table in the order of its key, in pages that take about the same memory however wide the rows. */
final class TableScan {
    private static final int FIRST_PAGE_ROWS = 8;
    private static final int MOST_PAGE_ROWS = 2_000;
    private static final int PAGE_BYTES = 2 << 20;
    private static final int MOST_GROWTH = 4;

    private TableScan() {}

    /** Takes a row, and says about how many bytes it held. */
    @FunctionalInterface
    interface Sink {
        int accept(Object[] cells) throws IOException;
    }

    /** Blocks, and gives the number of rows. */
    static long run(Reader reader, Table table, Sink sink) throws IOException {
        Condition rest = Condition.TRUE;
        long total = 0;
        for (int limit = FIRST_PAGE_ROWS; ; ) {
            List<Object[]> page = reader.select(
                            Select.columns(table, table.columns(), rest, limit).byKey())
                    .await();
            long bytes = 0;
            for (Object[] cells : page) {
                bytes += sink.accept(cells);
            }
            total += page.size();
            if (page.size() < limit) {
                return total;
            }
            rest = after(table.key(), new Row(table, page.getLast()).key());
            limit = Math.clamp((long) limit * PAGE_BYTES / bytes, 1, Math.min(MOST_PAGE_ROWS, limit * MOST_GROWTH));
        }
    }

    /** Begins with a plain bound on the first column, at which an index can start. */
    private static Condition after(List<Column> columns, List<Object> key) {
        Condition greater = new Condition.Compare(columns.getFirst(), Comparison.GREATER, key.getFirst());
        return columns.size() == 1
                ? greater
                : Condition.and(
                        new Condition.Compare(columns.getFirst(), Comparison.GREATER_OR_EQUAL, key.getFirst()),
                        Condition.or(greater, after(columns.subList(1, columns.size()), key.subList(1, key.size()))));
    }
}
