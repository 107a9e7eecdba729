package dev.plinth.cli.types;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.TypeHandler;
import dev.plinth.core.schema.TypeHandler.TypeScriptType;
import dev.plinth.core.schema.ValueKind;
import java.util.List;

/** The TypeScript type of a column's values, for each way in which a client may take big numbers. */
public enum BigNumberMode {
    EXACT,
    STRING;

    String read(JsonNode column) {
        return this == STRING && handler(column).isBigNumber()
                ? "string"
                : typeScript(column).read();
    }

    String written(JsonNode column) {
        return typeScript(column).written();
    }

    static ValueKind kind(JsonNode column) {
        return handler(column).kind();
    }

    private static TypeScriptType typeScript(JsonNode column) {
        JsonNode options = column.path("options");
        return handler(column)
                .typeScriptType(
                        options.isArray()
                                ? options.valueStream().map(JsonNode::asText).toList()
                                : List.of());
    }

    /** A type that only a newer server knows may hold anything, as JSON does. */
    private static TypeHandler handler(JsonNode column) {
        return ColumnType.named(column.path("type").asText())
                .orElse(ColumnType.JSON)
                .handler();
    }
}
