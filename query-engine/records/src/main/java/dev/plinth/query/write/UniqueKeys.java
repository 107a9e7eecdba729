package dev.plinth.query.write;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Table;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds a record by a unique key. */
final class UniqueKeys {
    private UniqueKeys() {}

    /** The row that has the input's values in these fields, which must together be unique. */
    static Condition matching(RecordInput input, List<String> fields) {
        Table table = input.table();
        Set<Column> columns = columns(table, fields);
        if (all(table).noneMatch(columns::equals)) {
            throw ErrorCode.INVALID_REQUEST.because("onConflict must name the fields of a unique key of " + table.name()
                    + ", but " + String.join(", ", fields) + " is none.");
        }
        return Condition.all(fields.stream()
                .map(field -> {
                    Column column = table.columnBehind(field).orElseThrow();
                    Object value = input.value(column);
                    if (value == null) {
                        throw ErrorCode.INVALID_VALUE
                                .because("\"" + field + "\" is in onConflict, so it needs a value.")
                                .with("field", field);
                    }
                    return Condition.equal(column, value);
                })
                .toList());
    }

    private static Stream<Set<Column>> all(Table table) {
        Stream<Set<Column>> declared = table.definition().indexes().stream()
                .filter(Index::unique)
                .map(index -> columns(table, index.fields()));
        Stream<Set<Column>> oneToOne = table.columns().stream()
                .filter(column -> table.referenceOn(column)
                        .filter(link -> link.relation().storage() instanceof Relation.ForeignKey key && key.unique())
                        .isPresent())
                .map(Set::of);
        return Stream.concat(Stream.of(Set.copyOf(table.key())), Stream.concat(declared, oneToOne));
    }

    private static Set<Column> columns(Table table, List<String> fields) {
        return fields.stream()
                .map(field -> table.columnBehind(field).orElseThrow(() -> table.unknownField(field)))
                .collect(Collectors.toSet());
    }
}
