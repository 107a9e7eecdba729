package dev.plinth.query.transfer.in;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.query.formats.cell.ColumnSurvey;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.formats.read.VectorFile;
import dev.plinth.query.formats.read.Warnings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The table that a file calls for: a column of the narrowest type for each of the file's, and an {@code id}. */
final class InferredTable {
    private static final String KEY = "id";
    private static final Set<String> TIMESTAMPS = Set.of("createdAt", "updatedAt");

    private final FileSurvey survey;
    private final Warnings warnings;
    private final List<String> headers;
    private final Map<Integer, String> fields = new LinkedHashMap<>();

    InferredTable(FileSurvey survey, Warnings warnings) {
        this.survey = survey;
        this.warnings = warnings;
        this.headers = survey.file().headers();
        if (headers.isEmpty()) {
            throw ErrorCode.INVALID_FILE.because("The file has no columns to make a table of.");
        }
        ColumnNames names = new ColumnNames(
                Stream.concat(Stream.of(KEY), TIMESTAMPS.stream()).toList());
        for (int index = 0; index < headers.size(); index++) {
            if (!headers.get(index).isEmpty() || !survey.column(index).isEmpty()) {
                fields.put(index, nameOf(index, names));
            }
        }
    }

    /** By the position of their column in the file. */
    Map<Integer, String> fields() {
        return fields;
    }

    /** As {@code POST /api/table_definition} takes it. */
    ObjectNode definition(String name) {
        ObjectNode table = Json.object().put("name", name);
        ArrayNode columns = table.putArray("columns");
        if (!fields.containsValue(KEY)) {
            columns.addObject()
                    .put("name", KEY)
                    .put("type", "int")
                    .put("isPrimary", true)
                    .put("isGenerated", true);
        }
        fields.forEach((index, field) -> {
            if (!TIMESTAMPS.contains(field)) {
                columns.add(column(index, field));
            }
        });
        return table;
    }

    private ObjectNode column(int index, String field) {
        if (survey.file() instanceof VectorFile vectors) {
            return Json.object()
                    .put("name", field)
                    .put("type", "vector")
                    .set("options", Json.object().put("dimensions", vectors.dimensions()));
        }
        ColumnSurvey cells = survey.column(index);
        ObjectNode column =
                Json.object().put("name", field).put("type", cells.type().apiName());
        if (!headers.get(index).isEmpty()) {
            column.put("description", headers.get(index));
        }
        if (field.equals(KEY)) {
            column.put("isPrimary", true).put("isGenerated", true);
            return cells.type() == ColumnType.TEXT ? column.put("type", "varchar") : column;
        }
        cells.spoiler()
                .ifPresent(spoiler -> warnings.add(field + " is " + cells.type().apiName() + " because line "
                        + spoiler.line() + " has " + Json.excerpt(spoiler.cell()) + " in it."));
        return column;
    }

    /** A file's own key and timestamps, as an export has them, take the place of those that every table gets. */
    private String nameOf(int index, ColumnNames names) {
        String header = headers.get(index);
        String lowered = header.toLowerCase(Locale.ROOT);
        if (lowered.equals(KEY) && !fields.containsValue(KEY) && KeyCandidate.isKey(survey, index)) {
            return KEY;
        }
        if (TIMESTAMPS.contains(header)
                && !fields.containsValue(header)
                && survey.column(index).type() == ColumnType.DATETIME) {
            return header;
        }
        String name = names.claim(header, index);
        if (lowered.equals(KEY)) {
            warnings.add("The file's " + header
                    + " cannot be the key, which needs a different integer, UUID or short text in every row. It is the column "
                    + name + ".");
        }
        return name;
    }
}
