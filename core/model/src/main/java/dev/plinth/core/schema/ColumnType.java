package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/** The types a column may have, under the names that schemas use. */
public enum ColumnType {
    INT,
    BIGINT,
    FLOAT,
    DECIMAL,
    BOOLEAN,
    VARCHAR,
    TEXT,
    RICHTEXT,
    CODE,
    UUID,
    DATE,
    DATETIME,
    TIMESTAMP,
    ENUM,
    ARRAY_SELECT,
    SIMPLE_JSON,
    JSON,
    FILE,
    VECTOR;

    public static Optional<ColumnType> named(String name) {
        return Arrays.stream(values())
                .filter(type -> type.apiName().equals(name))
                .findFirst();
    }

    @JsonValue
    public String apiName() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public ValueKind kind() {
        return switch (this) {
            case INT, BIGINT -> ValueKind.INTEGER;
            case FLOAT -> ValueKind.FLOAT;
            case DECIMAL -> ValueKind.DECIMAL;
            case BOOLEAN -> ValueKind.BOOLEAN;
            case VARCHAR, TEXT, RICHTEXT, CODE, ENUM -> ValueKind.TEXT;
            case UUID, FILE -> ValueKind.UUID;
            case DATE -> ValueKind.DATE;
            case DATETIME, TIMESTAMP -> ValueKind.INSTANT;
            case ARRAY_SELECT -> ValueKind.CHOICES;
            case SIMPLE_JSON, JSON -> ValueKind.JSON;
            case VECTOR -> ValueKind.VECTOR;
        };
    }
}
