package dev.plinth.query.formats.write;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** One record on each line: alone for JSON Lines, or as the items of an array. */
public final class JsonWriter implements RowWriter {
    private final List<ExportColumn> columns;
    private final boolean asArray;
    private final JsonGenerator json;
    private boolean empty = true;

    public JsonWriter(List<ExportColumn> columns, boolean asArray, OutputStream out) throws IOException {
        this.columns = columns;
        this.asArray = asArray;
        this.json = Json.MAPPER
                .createGenerator(out)
                .disable(JsonGenerator.Feature.FLUSH_PASSED_TO_STREAM)
                .setRootValueSeparator(null);
        json.writeRaw(asArray ? "[" : "");
    }

    @Override
    public void write(List<JsonNode> values) throws IOException {
        if (asArray) {
            json.writeRaw(empty ? "\n" : ",\n");
        }
        empty = false;
        json.writeStartObject();
        for (int index = 0; index < values.size(); index++) {
            if (!values.get(index).isMissingNode()) {
                json.writeFieldName(columns.get(index).header());
                write(columns.get(index), values.get(index));
            }
        }
        json.writeEndObject();
        json.writeRaw(asArray ? "" : "\n");
    }

    @Override
    public void finish() throws IOException {
        json.writeRaw(asArray ? "\n]\n" : "");
        json.flush();
    }

    private void write(ExportColumn column, JsonNode value) throws IOException {
        if (value.isNumber() && column.kind().isNumeric()) {
            json.writeNumber(column.spell(value));
        } else if (value.isTextual()) {
            json.writeString(value.textValue());
        } else {
            json.writeTree(value);
        }
    }
}
