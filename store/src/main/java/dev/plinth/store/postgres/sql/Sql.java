package dev.plinth.store.postgres.sql;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.view.SqlView;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A statement being written. Names are quoted and values are bound: no user's text becomes SQL. */
public final class Sql {
    private final PostgresNames names;
    private final @Nullable Consumer<Sql> viewResult;
    private final StringBuilder text = new StringBuilder(512);
    private final Tuple parameters = Tuple.tuple();
    private final List<WireType> outputs = new ArrayList<>();
    private int aliases;

    public Sql(PostgresNames names) {
        this(names, null);
    }

    /** @param viewResult writes the subquery that {@link SqlView#RESULT} stands for */
    public Sql(PostgresNames names, @Nullable Consumer<Sql> viewResult) {
        this.names = names;
        this.viewResult = viewResult;
    }

    public String text() {
        return text.toString();
    }

    public Tuple parameters() {
        return parameters;
    }

    /** The rows that the statement gave, as cells of the types declared by {@link #output}. */
    public List<Object[]> decode(RowSet<io.vertx.sqlclient.Row> rows) {
        List<Object[]> decoded = new ArrayList<>(rows.size());
        rows.forEach(row -> decoded.add(WireType.decode(row, outputs)));
        return decoded;
    }

    public Sql append(String sql) {
        text.append(sql);
        return this;
    }

    Sql append(long number) {
        text.append(number);
        return this;
    }

    <T> Sql each(List<T> items, String separator, Consumer<T> writer) {
        for (int index = 0; index < items.size(); index++) {
            text.append(index == 0 ? "" : separator);
            writer.accept(items.get(index));
        }
        return this;
    }

    String newAlias() {
        return "t" + aliases++;
    }

    Sql table(TableName name, String alias) {
        if (viewResult != null && name.equals(SqlView.RESULT)) {
            viewResult.accept(this);
        } else {
            append(names.table(name));
        }
        return append(" AS ").append(alias);
    }

    Sql name(Column column) {
        return append(PostgresNames.quote(column.name()));
    }

    Sql column(String alias, Column column) {
        return append(alias).append(".").name(column);
    }

    /** Makes the text just written compare by code point, whatever collation its column has. */
    Sql inCodePointOrder(ValueKind kind) {
        return kind == ValueKind.TEXT ? append(" COLLATE \"C\"") : this;
    }

    /** Declares the expression just written to be the next cell of the result. */
    Sql output(WireType type) {
        outputs.add(type);
        // A text's collation is part of a prepared statement's signature too.
        return append("::").append(type.sqlName()).append(type.sqlName().equals("text") ? " COLLATE \"C\"" : "");
    }

    Sql value(WireType type, Object value) {
        return parameter(type.encode(value), type.sqlName()).append(type.conversion());
    }

    /** One parameter however many values there are, which keeps clear of PostgreSQL's 65,535. */
    Sql array(WireType type, List<?> values) {
        rawArray(type, values.size(), values::get);
        return type.conversion().isEmpty() ? this : append(type.conversion()).append("[]");
    }

    /** An array still in its type on the wire. */
    Sql rawArray(WireType type, int count, IntFunction<@Nullable Object> values) {
        return parameter(type.encodeAll(count, values), type.sqlName()).append("[]");
    }

    private Sql parameter(@Nullable Object encoded, String type) {
        parameters.addValue(encoded);
        return append("$").append(parameters.size()).append("::").append(type);
    }
}
