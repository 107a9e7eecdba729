package dev.plinth.core.contract.backup;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.PackedVectors;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Rows as a backup holds them: a JSON array on each line, with the values that the store holds, so encrypted ones stay
 * sealed. Fractions are text, which keeps every digit, and a vector is the base64 of little-endian 32-bit floats.
 */
public final class RowLines {
    private RowLines() {}

    /** With its line break. */
    public static byte[] write(Object[] cells) {
        return Json.render(HeapSize.of(cells), out -> {
            out.writeStartArray();
            for (Object cell : cells) {
                write(cell, out);
            }
            out.writeEndArray();
            out.writeRaw('\n');
        });
    }

    public static Object[] read(List<Column> columns, String line) {
        JsonNode values = Json.read(line);
        Object[] cells = new Object[columns.size()];
        for (int index = 0; index < cells.length; index++) {
            JsonNode value = values.required(index);
            if (!value.isNull()) {
                cells[index] = read(columns.get(index).storedKind(), value);
            }
        }
        return cells;
    }

    private static void write(@Nullable Object cell, JsonGenerator out) throws IOException {
        switch (cell) {
            case null -> out.writeNull();
            case Long number -> out.writeNumber(number);
            case Boolean truth -> out.writeBoolean(truth);
            case JsonNode json -> out.writeTree(json);
            case float[] vector -> out.writeBinary(PackedVectors.pack(vector));
            default -> out.writeString(cell.toString());
        }
    }

    private static Object read(ValueKind kind, JsonNode value) {
        return switch (kind) {
            case INTEGER -> value.longValue();
            case FLOAT -> Double.valueOf(value.textValue());
            case DECIMAL -> new BigDecimal(value.textValue());
            case BOOLEAN -> value.booleanValue();
            case TEXT -> value.textValue();
            case UUID -> UUID.fromString(value.textValue());
            case DATE -> LocalDate.parse(value.textValue());
            case INSTANT -> Instant.parse(value.textValue());
            case CHOICES, JSON -> value;
            case VECTOR -> PackedVectors.unpack(Base64.getDecoder().decode(value.textValue()));
        };
    }
}
