package dev.plinth.store.mysql.schema;

import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.mysql.sql.MySqlTypes;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.FoundTable.FoundColumn;
import dev.plinth.store.schema.FoundTable.FoundIndex;
import dev.plinth.store.schema.FoundTable.FoundReference;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the tables of one database from the server's own catalog. Only InnoDB's can share a transaction with their events. */
record MySqlIntrospection(SchemaSession session, String database) {
    private static final String TABLES = """
            SELECT TABLE_NAME FROM information_schema.TABLES
            WHERE TABLE_SCHEMA = ? AND TABLE_TYPE = 'BASE TABLE' AND ENGINE = 'InnoDB'""";

    private static final String COLUMNS = """
            SELECT TABLE_NAME, COLUMN_NAME, COLUMN_TYPE, DATA_TYPE, CHARACTER_MAXIMUM_LENGTH, NUMERIC_PRECISION, NUMERIC_SCALE, IS_NULLABLE, EXTRA
            FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? ORDER BY ORDINAL_POSITION""";

    private static final String INDEXES = """
            SELECT TABLE_NAME, INDEX_NAME, COLUMN_NAME, NON_UNIQUE FROM information_schema.STATISTICS
            WHERE TABLE_SCHEMA = ? AND INDEX_TYPE = 'BTREE' ORDER BY INDEX_NAME, SEQ_IN_INDEX""";

    private static final String REFERENCES = """
            SELECT TABLE_NAME, CONSTRAINT_NAME, COLUMN_NAME, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME
            FROM information_schema.KEY_COLUMN_USAGE WHERE TABLE_SCHEMA = ? AND REFERENCED_TABLE_SCHEMA = TABLE_SCHEMA
            ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION""";

    private static final String DELETE_RULES =
            "SELECT CONSTRAINT_NAME, DELETE_RULE FROM information_schema.REFERENTIAL_CONSTRAINTS WHERE CONSTRAINT_SCHEMA = ?";

    /** MariaDB's JSON is text with this check. */
    private static final String JSON_CHECKS = """
            SELECT TABLE_NAME, CONSTRAINT_NAME FROM information_schema.CHECK_CONSTRAINTS
            WHERE CONSTRAINT_SCHEMA = ? AND LEVEL = 'Column' AND CHECK_CLAUSE LIKE 'json_valid(%'""";

    List<FoundTable> tables() {
        Map<String, List<Row>> columns = byFirstCell(COLUMNS);
        Map<String, List<Row>> indexes = byFirstCell(INDEXES);
        Map<String, List<Row>> references = byFirstCell(REFERENCES);
        Map<String, List<Row>> deleteRules = byFirstCell(DELETE_RULES);
        Map<String, List<Row>> json =
                Flavor.of(session.connection()) == Flavor.MARIADB ? byFirstCell(JSON_CHECKS) : Map.of();
        return byFirstCell(TABLES).keySet().stream()
                .filter(name -> !name.startsWith("plinth_"))
                .map(name -> table(
                        name,
                        columns.getOrDefault(name, List.of()).stream()
                                .map(row -> column(row, cells(json.getOrDefault(name, List.of()), 1)))
                                .toList(),
                        named(indexes, name).stream()
                                .flatMap(MySqlIntrospection::index)
                                .toList(),
                        named(references, name).stream()
                                .map(parts -> reference(parts, deleteRules))
                                .toList()))
                .toList();
    }

    private static FoundTable table(
            String name, List<FoundColumn> columns, List<FoundIndex> indexes, List<FoundReference> references) {
        return new FoundTable(
                name,
                columns,
                indexes.stream()
                        .filter(index -> index.name().equals("PRIMARY"))
                        .flatMap(index -> index.columns().stream())
                        .toList(),
                indexes.stream()
                        .filter(index -> !index.name().equals("PRIMARY"))
                        .toList(),
                references);
    }

    private static FoundColumn column(Row row, List<String> jsonColumns) {
        String declared = text(row, 2);
        ColumnType type = MySqlTypes.servedAs(text(row, 3), declared, jsonColumns.contains(text(row, 1)));
        String extra = text(row, 8);
        return new FoundColumn(
                text(row, 1),
                declared,
                type,
                options(type, row),
                text(row, 7).equals("YES"),
                extra.contains("auto_increment"),
                extra.contains("VIRTUAL GENERATED") || extra.contains("STORED GENERATED"));
    }

    private static ColumnOptions options(@Nullable ColumnType type, Row row) {
        if (type == ColumnType.VARCHAR) {
            return new ColumnOptions(
                    null, Math.max(1, row.getInteger(4)), null, null, null, null, null, null, null, null);
        }
        return type == ColumnType.DECIMAL
                ? new ColumnOptions(
                        null, null, row.getInteger(5), row.getInteger(6), null, null, null, null, null, null)
                : ColumnOptions.NONE;
    }

    /** None for an index on an expression. */
    private static Stream<FoundIndex> index(List<Row> parts) {
        return parts.stream().anyMatch(part -> part.getValue(2) == null)
                ? Stream.empty()
                : Stream.of(new FoundIndex(
                        text(parts.getFirst(), 1),
                        cells(parts, 2),
                        parts.getFirst().getInteger(3) == 0));
    }

    private static FoundReference reference(List<Row> parts, Map<String, List<Row>> deleteRules) {
        List<String> rule = cells(deleteRules.getOrDefault(text(parts.getFirst(), 1), List.of()), 1);
        OnDelete onDelete = rule.contains("CASCADE")
                ? OnDelete.CASCADE
                : rule.contains("SET NULL") ? OnDelete.SET_NULL : OnDelete.RESTRICT;
        return new FoundReference(cells(parts, 2), text(parts.getFirst(), 3), cells(parts, 4), onDelete);
    }

    /** The rows of each index or constraint of a table. */
    private static Collection<List<Row>> named(Map<String, List<Row>> byTable, String table) {
        return byTable.getOrDefault(table, List.of()).stream()
                .collect(Collectors.groupingBy(row -> text(row, 1), TreeMap::new, Collectors.toList()))
                .values();
    }

    private Map<String, List<Row>> byFirstCell(String sql) {
        return session.run(sql, Tuple.of(database)).stream()
                .collect(Collectors.groupingBy(row -> text(row, 0), TreeMap::new, Collectors.toList()));
    }

    private static List<String> cells(List<Row> rows, int position) {
        return rows.stream().map(row -> text(row, position)).toList();
    }

    /** MySQL gives some of these as bytes. */
    private static String text(Row row, int position) {
        return String.valueOf(row.getValue(position));
    }
}
