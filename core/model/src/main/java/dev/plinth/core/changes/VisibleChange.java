package dev.plinth.core.changes;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.Values;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * What one subscriber is told of one change. Equal instances give equal messages.
 *
 * @param action {@code create}, {@code update}, {@code delete} or {@code leave}; empty when they are told nothing
 */
public record VisibleChange(String action, List<String> fields) {
    public static final VisibleChange SILENCE = new VisibleChange("", List.of());

    public boolean tells() {
        return !action.isEmpty();
    }

    public JsonNode record(Change change, FieldCipher cipher) {
        return Json.read(Json.render(out -> writeRecord(change, cipher, false, out)), JsonNode.class);
    }

    /** Writes the record as a list in the collection style would show these fields. */
    public void writeRecord(Change change, FieldCipher cipher, boolean bigNumbersAsText, JsonGenerator out)
            throws IOException {
        Table table = change.table();
        out.writeStartObject();
        for (String field : fields) {
            Optional<Column> column = table.columnBehind(field);
            if (column.isPresent()) {
                out.writeFieldName(field);
                Values.write(column.get(), cipher.open(table, column.get(), change::value), bigNumbersAsText, out);
            } else if (table.link(field).orElse(null) instanceof Link.Through link) {
                out.writeArrayFieldStart(field);
                for (Object key : change.members(link, false)) {
                    Values.write(link.far().to(), key, bigNumbersAsText, out);
                }
                out.writeEndArray();
            }
        }
        out.writeEndObject();
    }
}
