package dev.plinth.cli.types;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import java.util.UUID;

/** The TypeScript type of a column's values, for each way in which a client may take big numbers. */
public enum ValueTypes {
    EXACT("number | ExactNumber"),
    STRING("string");

    private static final String BIG_INPUT = "number | bigint | string | ExactNumber";

    private final String bigOutput;

    ValueTypes(String bigOutput) {
        this.bigOutput = bigOutput;
    }

    String read(JsonNode column) {
        return switch (kind(column)) {
            case INTEGER, DECIMAL -> isBig(column) ? bigOutput : "number";
            case FLOAT -> "number";
            case BOOLEAN -> "boolean";
            case TEXT, UUID, DATE, INSTANT -> column.path("options").isArray() ? choices(column) : "string";
            case CHOICES -> "(" + choices(column) + ")[]";
            case JSON -> "unknown";
            case VECTOR -> "number[]";
        };
    }

    /** A {@code date} takes no {@code Date}, whose day would depend on the time zone. */
    String written(JsonNode column) {
        return switch (kind(column)) {
            case INTEGER, DECIMAL -> isBig(column) ? BIG_INPUT : "number";
            case INSTANT -> "string | Date";
            case VECTOR -> "readonly number[] | Float32Array";
            case FLOAT, BOOLEAN, TEXT, UUID, DATE, CHOICES, JSON -> read(column);
        };
    }

    static ValueKind kind(JsonNode column) {
        return ColumnType.named(column.path("type").asText())
                .map(ColumnType::kind)
                .orElse(ValueKind.JSON);
    }

    private static boolean isBig(JsonNode column) {
        return !column.path("type").asText().equals(ColumnType.INT.apiName());
    }

    private static String choices(JsonNode column) {
        JsonNode choices = column.path("options");
        return choices.isEmpty()
                ? "string"
                : choices.valueStream().map(JsonNode::toString).collect(joining(" | "));
    }
}
