package dev.plinth.query.write;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.store.write.Row;
import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The size that {@code MAX_RECORD_SIZE} bounds: the mean of what a value takes on the heap and as JSON, once it is
 * stored. Whatever reads a record holds both. For plain text it is the number of characters.
 */
final class RecordSize {
    private static final int ESCAPED_CONTROL = 6;

    private RecordSize() {}

    static long ofRow(Row row) {
        long size = 0;
        for (Column column : row.table().columns()) {
            size += of(row.value(column));
        }
        return size;
    }

    static long of(@Nullable Object cell) {
        return switch (cell) {
            case String text -> ofText(text);
            case JsonNode json -> ofJson(json);
            case null, default -> HeapSize.of(cell);
        };
    }

    private static long ofText(String text) {
        long encoded = 0;
        for (int index = 0; index < text.length(); index++) {
            char next = text.charAt(index);
            if (next >= 0x80) {
                encoded += next < 0x800 || Character.isSurrogate(next) ? 2 : 3;
            } else if (next == '"' || next == '\\' || next == '\n' || next == '\r' || next == '\t') {
                encoded += 2;
            } else {
                encoded += next < ' ' ? ESCAPED_CONTROL : 1;
            }
        }
        return (encoded + HeapSize.of(text)) / 2;
    }

    private static long ofJson(JsonNode json) {
        long size = HeapSize.JSON_VALUE / 2;
        if (json.isObject()) {
            for (Map.Entry<String, JsonNode> field : json.properties()) {
                size += ofText(field.getKey()) + ofJson(field.getValue());
            }
        } else if (json.isArray()) {
            for (JsonNode item : json) {
                size += ofJson(item);
            }
        } else if (json.isTextual()) {
            size += ofText(json.textValue());
        } else if (json.isBigDecimal() || json.isBigInteger()) {
            size += digits(json.decimalValue());
        }
        return size;
    }

    /** A database gives a number back without an exponent, so {@code 1e300} has 301 digits. */
    private static long digits(BigDecimal number) {
        return Math.max(1L, (long) number.precision() - number.scale()) + Math.max(0, number.scale());
    }
}
