package dev.plinth.store.mysql.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.sql.ConditionSql;
import dev.plinth.store.sql.Sql;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes the statements that change rows.
 *
 * @param largestPacket the server's {@code max_allowed_packet}, past which it hangs up
 */
public record MySqlWriteSql(MySqlDialect dialect, long largestPacket) {
    private static final int MOST_ROWS = 512;
    private static final int MOST_PARAMETERS = 32_768;
    private static final int MOST_BYTES = 1 << 20;
    private static final int BYTES_BESIDE_A_VALUE = 16;

    /** One statement for some of the rows of an insert. */
    public record Insert(Sql sql, List<Object[]> rows) {}

    /** Each statement has a power of two of rows, so that few are prepared for all their numbers. */
    public List<Insert> insert(Table table, List<Column> columns, List<Object[]> rows) {
        List<Tuple> encoded = rows.stream().map(row -> encode(columns, row)).toList();
        int most = Math.min(MOST_ROWS, MOST_PARAMETERS / Math.max(1, columns.size()));
        List<Insert> inserts = new ArrayList<>();
        for (int start = 0, count; start < rows.size(); start += count) {
            count = Integer.highestOneBit(fitting(encoded.subList(start, Math.min(start + most, rows.size()))));
            Sql sql = new Sql(dialect).append("INSERT INTO ").append(dialect.table(table.tableName()));
            sql.append(" (").each(columns, ", ", sql::name).append(") VALUES ");
            sql.each(encoded.subList(start, start + count), ",", row -> values(sql, row));
            inserts.add(new Insert(sql, rows.subList(start, start + count)));
        }
        return inserts;
    }

    /** @param row the key's cells, then one for each of {@code columns} */
    public Sql update(Table table, List<Column> columns, Object[] row) {
        int keyCells = table.key().size();
        Tuple values = encode(columns, Arrays.copyOfRange(row, keyCells, row.length));
        requireSendable(size(values));
        Sql sql = new Sql(dialect)
                .append("UPDATE ")
                .append(dialect.table(table.tableName()))
                .append(" SET ");
        sql.each(columns, ", ", column -> sql.name(column).append(" = ?"));
        IntStream.range(0, values.size()).forEach(index -> sql.bind(values.getValue(index)));
        return where(sql, table, RecordKeys.matching(table, List.of(Arrays.copyOf(row, keyCells))));
    }

    public Sql clear(Table table, Column column, Condition where) {
        Sql sql = new Sql(dialect).append("UPDATE ").append(dialect.table(table.tableName()));
        return where(sql.append(" SET ").name(column).append(" = NULL"), table, where);
    }

    /** Newest first, since a row most often refers to an older one and each is checked as it goes. */
    public Sql delete(Table table, Condition where) {
        Sql sql = new Sql(dialect).append("DELETE FROM ").append(dialect.table(table.tableName()));
        return where(sql, table, where)
                .append(" ORDER BY ")
                .each(table.key(), ", ", column -> sql.name(column).append(" DESC"));
    }

    public void requireSendable(long bytes) {
        if (bytes >= largestPacket) {
            throw ErrorCode.PAYLOAD_TOO_LARGE.because(
                    "The record, or its event, is larger than the database's max_allowed_packet of " + largestPacket
                            + " bytes. Raise that, or keep large content in a file.");
        }
    }

    /** MariaDB allows no alias in a delete, so the table's own name serves. */
    private Sql where(Sql sql, Table table, Condition where) {
        ConditionSql.write(sql.append(" WHERE "), dialect.table(table.tableName()), where);
        return sql;
    }

    private int fitting(List<Tuple> rows) {
        long bytes = size(rows.getFirst());
        requireSendable(bytes);
        int count = 1;
        for (; count < rows.size(); count++) {
            bytes += size(rows.get(count));
            if (bytes > Math.min(MOST_BYTES, largestPacket / 2)) {
                break;
            }
        }
        return count;
    }

    private static void values(Sql sql, Tuple row) {
        sql.append("(");
        for (int index = 0; index < row.size(); index++) {
            sql.append(index == 0 ? "?" : ",?").bind(row.getValue(index));
        }
        sql.append(")");
    }

    private static Tuple encode(List<Column> columns, Object[] cells) {
        Tuple values = Tuple.tuple();
        for (int index = 0; index < columns.size(); index++) {
            values.addValue(MySqlTypes.encode(columns.get(index), cells[index]));
        }
        return values;
    }

    private static long size(Tuple row) {
        long bytes = 0;
        for (int index = 0; index < row.size(); index++) {
            bytes += BYTES_BESIDE_A_VALUE
                    + switch (row.getValue(index)) {
                        case String text -> io.netty.buffer.ByteBufUtil.utf8Bytes(text);
                        case Buffer buffer -> buffer.length();
                        case null, default -> 0;
                    };
        }
        return bytes;
    }
}
