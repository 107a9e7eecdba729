package dev.plinth.store.postgres.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.postgres.sql.PostgresTypes.WireType;
import dev.plinth.store.sql.ConditionSql;
import dev.plinth.store.sql.Sql;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the statements that change rows. Rows travel as one array for each column, so their number never changes the text. */
public final class PostgresWriteSql {
    private final Sql sql;
    private final Table table;
    private final String alias;

    public PostgresWriteSql(PostgresNames names, Table table) {
        this.sql = new Sql(new PostgresDialect(names));
        this.table = table;
        this.alias = sql.newAlias();
    }

    public Sql insert(List<Column> columns, List<Object[]> rows) {
        sql.append("INSERT INTO ").table(table.tableName(), alias);
        if (columns.isEmpty()) {
            sql.append(" SELECT FROM generate_series(1, ")
                    .value(ValueKind.INTEGER, (long) rows.size())
                    .append(")");
        } else {
            sql.append(" (")
                    .each(columns, ", ", sql::name)
                    .append(") OVERRIDING SYSTEM VALUE SELECT ")
                    .each(columns, ", ", this::given);
            fromGiven(columns, rows);
        }
        return returning();
    }

    public Sql update(List<Column> columns, List<Object[]> rows) {
        sql.append("UPDATE ").table(table.tableName(), alias).append(" SET ").each(columns, ", ", column -> {
            sql.name(column).append(" = ");
            given(column);
        });
        fromGiven(Stream.concat(table.key().stream(), columns.stream()).toList(), rows);
        sql.append(" WHERE ").each(table.key(), " AND ", column -> {
            sql.column(alias, column).append(" = ");
            given(column);
        });
        return returning();
    }

    public Sql delete(Condition where) {
        ConditionSql.write(
                sql.append("DELETE FROM ").table(table.tableName(), alias).append(" WHERE "), alias, where);
        return sql;
    }

    private void given(Column column) {
        sql.column("given", column).append(WireType.of(column).conversion());
    }

    private void fromGiven(List<Column> columns, List<Object[]> rows) {
        List<Integer> cells = IntStream.range(0, columns.size()).boxed().toList();
        sql.append(" FROM unnest(")
                .each(
                        cells,
                        ", ",
                        cell -> PostgresDialect.rawArray(
                                sql, WireType.of(columns.get(cell)), rows.size(), row -> rows.get(row)[cell]))
                .append(") AS given (")
                .each(columns, ", ", sql::name)
                .append(")");
    }

    private Sql returning() {
        return sql.append(" RETURNING ")
                .each(table.columns(), ", ", column -> sql.output(column, () -> sql.column(alias, column)));
    }
}
