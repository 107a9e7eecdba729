package dev.plinth.vector.source;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.events.EventHistory;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Some columns of one table, read through the query engine: all their rows, and then their changes. All methods block. */
public final class IndexSource {
    private final Bus bus;
    private final Table table;
    private final List<Column> columns;
    private final SourceContract.Columns wanted;

    /**
     * An event without its values.
     *
     * @param altersText true of every create and delete
     */
    public record Touch(long position, Change.Kind kind, String key, boolean altersText) {}

    public IndexSource(Bus bus, Table table, List<Column> columns) {
        this.bus = bus;
        this.table = table;
        this.columns = columns;
        this.wanted = new SourceContract.Columns(
                table.id(),
                table.definition().revision(),
                columns.stream().map(Column::id).toList());
    }

    public Bus bus() {
        return bus;
    }

    /** Tells this database from any other, whose tables may have the same ids. */
    public String installation() {
        return bus.call(ChangesContract.STATUS, Nothing.NOTHING).await().installation();
    }

    /** The rows that are read after this call hold every change up to the position that it gives. */
    public long head() {
        return new EventHistory(bus, table.id()).head();
    }

    public int pageSize() {
        return SourceContract.pageSize(columns);
    }

    public List<SourceContract.Row> page(@Nullable String after, int limit) {
        return bus.call(SourceContract.SCAN, new SourceContract.Scan(wanted, after, limit))
                .await()
                .rows();
    }

    /** The same table, for reading its keys alone. */
    public IndexSource keysOnly() {
        return new IndexSource(bus, table, List.of());
    }

    public long count(@Nullable String after) {
        return bus.call(SourceContract.COUNT, new SourceContract.Scan(wanted, after, 0))
                .await()
                .rows();
    }

    /** None at the head. Refuses with {@code GAP} when they are no longer kept. */
    public List<Touch> changes(long after) {
        return new EventHistory(bus, table.id())
                .next(
                        after,
                        pageSize(),
                        events -> events.stream().map(this::touch).toList());
    }

    /** Hands over the present state of each of these rows, of which there may be {@link #pageSize}, some at a time. */
    public void rows(List<String> keys, Consumer<List<SourceContract.Row>> pages) {
        RowFetcher.fetch(bus, wanted, keys, pages);
    }

    /** The keys of the rows that the changes may have altered in these columns. Events say nothing of vectors. */
    public List<String> keysTouchedBy(List<Touch> changes) {
        boolean hasVector = columns.stream().anyMatch(column -> column.kind() == ValueKind.VECTOR);
        return changes.stream()
                .filter(change -> hasVector || change.altersText())
                .map(Touch::key)
                .distinct()
                .toList();
    }

    private Touch touch(ChangeEvent event) {
        Change change = new Change(table, event);
        return new Touch(
                event.position(),
                change.kind(),
                RowKeys.of(table, change::value),
                change.kind() != Change.Kind.UPDATE
                        || columns.stream()
                                .anyMatch(
                                        column -> !Objects.equals(change.value(column), change.previousValue(column))));
    }
}
