package dev.plinth.query.transfer.in;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.query.formats.cell.CellConverter;
import dev.plinth.query.formats.cell.Conventions;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.formats.read.FileRow;
import dev.plinth.query.formats.read.Warnings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Makes records of a file's rows, and traces a refused field back to its column. */
final class RecordMapping {
    private final Table table;
    private final List<Target> targets = new ArrayList<>();

    /** @param index the column's position in the file */
    private record Target(int index, String header, String field, UnaryOperator<JsonNode> conversion) {}

    /** @param fields by the position of their column in the file */
    RecordMapping(Access access, Table table, FileSurvey survey, Map<Integer, String> fields, Warnings warnings) {
        this.table = table;
        List<String> headers = survey.file().headers();
        Map<Integer, Column> columns = new HashMap<>();
        fields.forEach((index, field) -> columns.put(index, valuesOf(access, table, field)));
        Function<Integer, Conventions> conventions = survey.conventions(columns);
        fields.forEach((index, field) -> {
            CellConverter converter = new CellConverter(
                    requireNonNull(columns.get(index)), conventions.apply(index), access.limits(), warnings);
            boolean toMany = table.link(field).filter(Link::toMany).isPresent();
            targets.add(
                    new Target(index, headers.get(index), field, toMany ? converter::convertList : converter::convert));
        });
    }

    Table table() {
        return table;
    }

    /** The names under which the file gives a column: its own, or that of its relation. */
    List<String> namesOf(Column column) {
        return targets.stream()
                .map(Target::field)
                .filter(field -> table.columnBehind(field).equals(Optional.of(column)))
                .toList();
    }

    boolean gives(String field) {
        return targets.stream().anyMatch(target -> target.field().equals(field));
    }

    boolean hasKey() {
        return table.key().stream().noneMatch(column -> namesOf(column).isEmpty());
    }

    ObjectNode record(FileRow row) {
        ObjectNode record = Json.object();
        for (Target target : targets) {
            try {
                JsonNode value = target.conversion().apply(row.cell(target.index()));
                if (!value.isMissingNode()) {
                    record.set(target.field(), value);
                }
            } catch (PlinthException refusal) {
                throw FileRow.locate(
                        refusal.with("field", target.field()), row.line(), target.index(), target.header());
            }
        }
        return record;
    }

    /** The same refusal, naming the line, and the column if it is about a field that the file gives. */
    PlinthException locate(PlinthException refusal, long line) {
        String field = refusal.details()
                .path("field")
                .asText(refusal.details().at("/fields/0").asText());
        Optional<Column> column = table.columnBehind(field);
        return targets.stream()
                .filter(target -> target.field().equals(field)
                        || (column.isPresent() && column.equals(table.columnBehind(target.field()))))
                .findFirst()
                .map(target -> FileRow.locate(refusal, line, target.index(), target.header()))
                .orElseGet(() -> FileRow.locate(refusal, line));
    }

    /** The column whose values a field takes: for a relation that is stored elsewhere, the key of its target. */
    private static Column valuesOf(Access access, Table table, String field) {
        return table.columnBehind(field).orElseGet(() -> {
            Link link = table.link(field).orElseThrow(() -> table.unknownField(field));
            List<Column> key = access.catalog().target(link).key();
            return Column.plain(0, field, key.size() == 1 ? key.getFirst().type() : ColumnType.TEXT);
        });
    }

    /**
     * A record on its way from a file into a table.
     *
     * @param ordinal its place among the file's rows, from 0
     */
    record PendingRecord(int ordinal, long line, ObjectNode record) {}
}
