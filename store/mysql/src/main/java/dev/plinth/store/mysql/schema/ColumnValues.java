package dev.plinth.store.mysql.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mysql.sql.MySqlTypes;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.sql.ValueLength;
import io.vertx.core.Future;
import io.vertx.sqlclient.Cursor;
import io.vertx.sqlclient.PreparedStatement;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The values of a column that changes its type. They are judged and converted here, by the code that judges every write. */
record ColumnValues(SchemaSession session, TableName table, Conversion conversion) {

    long countUnfit() {
        AtomicLong unfit = new AtomicLong();
        read(
                "",
                rows -> unfit.addAndGet(rows.stream()
                        .filter(row -> !conversion.accepts(conversion.textOf(value(row))))
                        .count()));
        return unfit.get();
    }

    /** The key's cells go back as the driver gave them, since its columns may be changing too. */
    void copyInto(String column, List<Column> key) {
        String update = "UPDATE " + session.names().table(table) + " SET " + column + " = ? WHERE "
                + key.stream().map(part -> quote(part.name()) + " = ?").collect(joining(" AND "));
        session.inTransaction(() ->
                read(key.stream().map(part -> ", " + quote(part.name())).collect(joining()), rows -> {
                    List<Future<RowSet<Row>>> sent = rows.stream().map(this::parameters).toList().stream()
                            .map(parameters ->
                                    session.connection().preparedQuery(update).execute(parameters))
                            .toList();
                    SchemaSession.await(Future.join(sent));
                }));
    }

    private Tuple parameters(Row row) {
        Tuple parameters = Tuple.of(MySqlTypes.encode(conversion.to(), conversion.convert(value(row))));
        IntStream.range(1, row.size()).forEach(index -> parameters.addValue(row.getValue(index)));
        return parameters;
    }

    private void read(String moreCells, Consumer<RowSet<Row>> work) {
        for (ValueLength length : ValueLength.values()) {
            read(moreCells, length, work);
        }
    }

    private void read(String moreCells, ValueLength length, Consumer<RowSet<Row>> work) {
        String name = quote(conversion.to().name());
        PreparedStatement statement = SchemaSession.await(session.connection()
                .prepare("SELECT " + name + moreCells + " FROM "
                        + session.names().table(table) + " WHERE " + length.of(name)));
        try {
            Cursor cursor = statement.cursor();
            do {
                work.accept(SchemaSession.await(cursor.read(length.rowsAtOnce())));
            } while (cursor.hasMore());
        } finally {
            statement.close().otherwiseEmpty().await();
        }
    }

    private Object value(Row row) {
        Column from = conversion.from();
        return requireNonNullElse(
                MySqlTypes.decode(from.storedKind(), from.options().precision() != null, row.getValue(0)),
                NullNode.getInstance());
    }
}
