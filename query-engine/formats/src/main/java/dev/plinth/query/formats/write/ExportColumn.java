package dev.plinth.query.formats.write;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ValueKind;

/**
 * One column of an export.
 *
 * @param place where a rendered record has its value
 */
public record ExportColumn(String header, JsonPointer place, ValueKind kind) {
    /** The value as a cell of text spells it. Lists, vectors and JSON are JSON. */
    String spell(JsonNode value) {
        if (!kind.isOrdered()) {
            return value.toString();
        }
        return kind == ValueKind.DECIMAL ? value.decimalValue().toPlainString() : value.asText();
    }
}
