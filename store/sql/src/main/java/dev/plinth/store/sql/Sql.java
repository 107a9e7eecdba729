package dev.plinth.store.sql;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.RowCollector;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlResult;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.Collector;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A statement being written. Names are quoted and values are bound: no user's text becomes SQL. */
public final class Sql {
    private final Dialect dialect;
    private final @Nullable Consumer<Sql> viewResult;
    private final StringBuilder text = new StringBuilder(512);
    private final Tuple parameters = Tuple.tuple();
    private final List<Cell> cells = new ArrayList<>();
    private int aliases;

    /**
     * One cell of the result.
     *
     * @param fixedScale whether a decimal's trailing zeros were asked for
     */
    public record Cell(int position, ValueKind kind, boolean fixedScale) {}

    public Sql(Dialect dialect) {
        this(dialect, null);
    }

    /** @param viewResult writes the subquery that {@link SqlView#RESULT} stands for */
    public Sql(Dialect dialect, @Nullable Consumer<Sql> viewResult) {
        this.dialect = dialect;
        this.viewResult = viewResult;
    }

    public static String quote(String identifier) {
        return '"' + identifier.replace("\"", "\"\"") + '"';
    }

    /** A name as it is sent inside an admin's SQL, where names ignore case. */
    public static String quoteFolded(String identifier) {
        return quote(ViewText.fold(identifier));
    }

    /** A parameter of these bytes, which are not copied. */
    public static Buffer binary(byte[] bytes) {
        return BufferInternal.buffer(Unpooled.wrappedBuffer(bytes));
    }

    /** Hands over the first cell of each row as it arrives, and keeps none. */
    public static Collector<io.vertx.sqlclient.Row, ?, ?> binariesInto(Consumer<byte[]> sink) {
        return Collector.of(() -> sink, (_, row) -> sink.accept(row.getBuffer(0).getBytes()), (one, _) -> one);
    }

    public static String symbol(Comparison comparison) {
        return switch (comparison) {
            case EQUAL -> " = ";
            case GREATER -> " > ";
            case GREATER_OR_EQUAL -> " >= ";
            case LESS -> " < ";
            case LESS_OR_EQUAL -> " <= ";
        };
    }

    public String text() {
        return text.toString();
    }

    public Tuple parameters() {
        return parameters;
    }

    /** The rows that the statement gave, as cells of the kinds declared by {@link #output}. */
    public List<Object[]> decode(RowSet<io.vertx.sqlclient.Row> rows) {
        List<Object[]> decoded = new ArrayList<>(rows.size());
        rows.forEach(row -> decoded.add(decode(row)));
        return decoded;
    }

    /** Decodes the rows one by one as they arrive, for as long as they are within the budget. */
    public RowCollector<io.vertx.sqlclient.Row> collector(RowBudget budget) {
        return new RowCollector<>(budget, this::heapSize, this::decode);
    }

    /** Runs a statement that locks rows and gives all their columns. See {@link Transaction#lock}. */
    public List<RowLock> lock(SqlSession session, Table table, LongPredicate keep) {
        Future<SqlResult<List<RowLock>>> answer = session.connection()
                .preparedQuery(text())
                .collecting(Collectors.mapping(row -> lockOf(table, row, keep), Collectors.toList()))
                .execute(parameters);
        session.send(answer);
        session.awaitSent();
        return answer.result().value();
    }

    private RowLock lockOf(Table table, io.vertx.sqlclient.Row row, LongPredicate keep) {
        long bytes = heapSize(row);
        if (keep.test(bytes)) {
            Row whole = new Row(table, decode(row));
            return new RowLock(table, whole.key(), bytes, whole);
        }
        List<Object> key = table.key().stream()
                .map(column -> cells.get(table.positionOf(column)))
                .map(cell -> requireNonNull(dialect.decode(cell, row.getValue(cell.position()))))
                .toList();
        return new RowLock(table, List.copyOf(key), bytes, null);
    }

    private Object[] decode(io.vertx.sqlclient.Row row) {
        Object[] values = new Object[cells.size()];
        for (int index = 0; index < values.length; index++) {
            Object given = row.getValue(index);
            if (given != null) {
                values[index] = dialect.decode(cells.get(index), given);
            }
        }
        return values;
    }

    private long heapSize(io.vertx.sqlclient.Row row) {
        long bytes = HeapSize.ofArray(cells.size());
        for (Cell cell : cells) {
            bytes += switch (row.getValue(cell.position())) {
                case null -> 0;
                case String json when cell.kind() == ValueKind.JSON -> HeapSize.ofParsed(json);
                case Buffer packed -> packed.length();
                case Object given -> HeapSize.of(given);
            };
        }
        return bytes;
    }

    public Sql append(String sql) {
        text.append(sql);
        return this;
    }

    public Sql append(long number) {
        text.append(number);
        return this;
    }

    public Sql write(Runnable part) {
        part.run();
        return this;
    }

    public <T> Sql each(List<T> items, String separator, Consumer<T> writer) {
        for (int index = 0; index < items.size(); index++) {
            text.append(index == 0 ? "" : separator);
            writer.accept(items.get(index));
        }
        return this;
    }

    public String newAlias() {
        return "t" + aliases++;
    }

    public Sql table(TableName name, String alias) {
        if (viewResult != null && name.equals(SqlView.RESULT)) {
            viewResult.accept(this);
        } else {
            append(dialect.table(name));
        }
        return append(" AS ").append(alias);
    }

    public Sql name(Column column) {
        return append(quote(column.name()));
    }

    public Sql column(String alias, Column column) {
        return append(alias).append(".").name(column);
    }

    public Sql value(ValueKind kind, Object value) {
        dialect.value(this, kind, value);
        return this;
    }

    /** Adds a parameter as the driver takes it, and gives its number, from 1. It writes no placeholder. */
    public int bind(@Nullable Object encoded) {
        return parameters.addValue(encoded).size();
    }

    /** Writes the next cell of the result, which holds values of a column. */
    public Sql output(Column column, Runnable expression) {
        return output(column.storedKind(), column.options().precision() != null, expression);
    }

    Sql output(ValueKind kind, boolean fixedScale, Runnable expression) {
        cells.add(new Cell(cells.size(), kind, fixedScale));
        dialect.output(this, expression, cells.getLast());
        return this;
    }

    /** See {@link Dialect#inCodePointOrder}; what is not text is written as it is. */
    void ordered(ValueKind kind, boolean own, Runnable expression) {
        if (kind == ValueKind.TEXT) {
            dialect.inCodePointOrder(this, expression, own);
        } else {
            expression.run();
        }
    }

    /** See {@link Dialect#distinctly}; what is not text is written as it is. */
    void distinct(ValueKind kind, Runnable expression) {
        if (kind == ValueKind.TEXT) {
            dialect.distinctly(this, expression);
        } else {
            expression.run();
        }
    }

    Dialect dialect() {
        return dialect;
    }
}
