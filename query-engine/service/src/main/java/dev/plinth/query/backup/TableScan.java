package dev.plinth.query.backup;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import java.io.IOException;
import java.util.List;

/** Reads a whole table in the order of its key, in pages that take about the same memory however wide the rows. */
final class TableScan {
    private static final int MOST_PAGE_ROWS = 2_000;

    private TableScan() {}

    @FunctionalInterface
    interface Sink {
        void accept(Object[] cells) throws IOException;
    }

    /** Blocks, and gives the number of rows. */
    static long run(Reader reader, Table table, Sink sink) throws IOException {
        Condition rest = Condition.TRUE;
        long total = 0;
        for (PageSize size = new PageSize(MOST_PAGE_ROWS); ; ) {
            PartialResult page = reader.select(
                            Select.columns(table, table.columns(), rest, size.rows())
                                    .byKey(),
                            size.budget())
                    .await();
            for (Object[] cells : page.rows()) {
                sink.accept(cells);
            }
            total += page.rows().size();
            if (!size.advance(page)) {
                return total;
            }
            rest = after(table.key(), new Row(table, page.rows().getLast()).key());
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
