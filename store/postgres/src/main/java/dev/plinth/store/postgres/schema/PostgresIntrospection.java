package dev.plinth.store.postgres.schema;

import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.store.postgres.sql.PostgresTypes;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.FoundTable.FoundColumn;
import dev.plinth.store.schema.FoundTable.FoundIndex;
import dev.plinth.store.schema.FoundTable.FoundReference;
import dev.plinth.store.sql.SqlSession;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Reads the tables of one schema from PostgreSQL's own catalog. */
final class PostgresIntrospection {
    private static final String TABLES = """
            WITH tables AS (
              SELECT c.oid, c.relname::text AS name FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
              WHERE n.nspname::text = $1 AND c.relkind IN ('r', 'p') AND NOT c.relispartition)
            """;

    /** A domain counts as the type that it is built on. */
    private static final String COLUMNS = TABLES + """
            SELECT t.name, a.attname::text, format_type(a.atttypid, a.atttypmod), coalesce(base.typname, own.typname)::text,
              greatest(a.atttypmod, own.typtypmod) - 4, NOT a.attnotnull,
              a.attidentity <> '' OR coalesce(pg_get_expr(d.adbin, d.adrelid) LIKE 'nextval(%', false), a.attgenerated <> ''
            FROM tables t JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped
              JOIN pg_type own ON own.oid = a.atttypid LEFT JOIN pg_type base ON base.oid = own.typbasetype
              LEFT JOIN pg_attrdef d ON d.adrelid = t.oid AND d.adnum = a.attnum
            ORDER BY t.name, a.attnum""";

    private static final String INDEXES =
            TABLES + """
            SELECT t.name, c.relname::text, %s, i.indisunique, i.indisprimary
            FROM tables t JOIN pg_index i ON i.indrelid = t.oid JOIN pg_class c ON c.oid = i.indexrelid
            WHERE i.indisvalid AND i.indexprs IS NULL AND i.indpred IS NULL ORDER BY 2""".formatted(columnNames("t.oid", "(i.indkey::int2[])[0:i.indnkeyatts - 1]"));

    private static final String REFERENCES =
            TABLES + """
            SELECT t.name, %s, target.name, %s, k.confdeltype::text
            FROM tables t JOIN pg_constraint k ON k.conrelid = t.oid AND k.contype = 'f' JOIN tables target ON target.oid = k.confrelid
            ORDER BY k.conkey, k.conname""".formatted(columnNames("t.oid", "k.conkey"), columnNames("target.oid", "k.confkey"));

    private final SqlSession session;
    private final String schema;

    PostgresIntrospection(SqlSession session, String schema) {
        this.session = session;
        this.schema = schema;
    }

    List<FoundTable> tables() {
        Map<String, List<Row>> indexes = byTable(INDEXES);
        Map<String, List<Row>> references = byTable(REFERENCES);
        return byTable(COLUMNS).entrySet().stream()
                .map(table -> table(
                        table.getKey(),
                        table.getValue(),
                        indexes.getOrDefault(table.getKey(), List.of()),
                        references.getOrDefault(table.getKey(), List.of())))
                .toList();
    }

    private static FoundTable table(String name, List<Row> columns, List<Row> indexes, List<Row> references) {
        return new FoundTable(
                name,
                columns.stream().map(PostgresIntrospection::column).toList(),
                indexes.stream()
                        .filter(row -> row.getBoolean(4))
                        .flatMap(row -> names(row, 2).stream())
                        .toList(),
                indexes.stream()
                        .filter(row -> !row.getBoolean(4))
                        .map(row -> new FoundIndex(row.getString(1), names(row, 2), row.getBoolean(3)))
                        .toList(),
                references.stream().map(PostgresIntrospection::reference).toList());
    }

    private static FoundColumn column(Row row) {
        int modifier = row.getInteger(4);
        ColumnType served = PostgresTypes.servedAs(row.getString(3));
        ColumnType type = served == ColumnType.TEXT && modifier > 0 ? ColumnType.VARCHAR : served;
        return new FoundColumn(
                row.getString(1),
                row.getString(2),
                type,
                PostgresTypes.optionsOf(type, modifier),
                row.getBoolean(5),
                row.getBoolean(6),
                row.getBoolean(7));
    }

    private static FoundReference reference(Row row) {
        OnDelete onDelete = switch (row.getString(4)) {
            case "c" -> OnDelete.CASCADE;
            case "n" -> OnDelete.SET_NULL;
            default -> OnDelete.RESTRICT;
        };
        return new FoundReference(names(row, 1), row.getString(2), names(row, 3), onDelete);
    }

    private Map<String, List<Row>> byTable(String sql) {
        return session.run(sql, Tuple.of(schema)).stream()
                .collect(Collectors.groupingBy(row -> row.getString(0), TreeMap::new, Collectors.toList()));
    }

    private static List<String> names(Row row, int position) {
        return List.of(row.getArrayOfStrings(position));
    }

    private static String columnNames(String table, String numbers) {
        return "ARRAY(SELECT attname::text FROM unnest(%s) WITH ORDINALITY AS part (number, place) JOIN pg_attribute ON attrelid = %s AND attnum = number ORDER BY place)"
                .formatted(numbers, table);
    }
}
