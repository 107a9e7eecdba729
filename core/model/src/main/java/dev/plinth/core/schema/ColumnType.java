package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/**
 * The types a column may have. Schemas use a constant's name in lower case, with a dash for an underscore. All else about
 * a type is in its {@link TypeHandler}.
 */
public enum ColumnType {
    INT(IntegerType.INT),
    BIGINT(IntegerType.BIGINT),
    FLOAT(new FloatType()),
    DECIMAL(new DecimalType()),
    BOOLEAN(new BooleanType()),
    VARCHAR(TextType.VARCHAR),
    TEXT(TextType.TEXT),
    RICHTEXT(new RichTextType()),
    CODE(TextType.CODE),
    UUID(UuidType.ANY),
    DATE(new DateType()),
    DATETIME(new InstantType()),
    TIMESTAMP(new InstantType()),
    ENUM(new EnumType()),
    ARRAY_SELECT(new ArraySelectType()),
    SIMPLE_JSON(new JsonType()),
    JSON(new JsonType()),
    FILE(UuidType.FILE),
    VECTOR(new VectorType());

    @SuppressWarnings("ImmutableEnumChecker") // Handlers have no state that changes.
    private final TypeHandler handler;

    private final ValueKind kind;

    ColumnType(TypeHandler handler) {
        this.handler = handler;
        this.kind = handler.kind();
    }

    /** The type that takes every value of the kind. */
    public static ColumnType widestOf(ValueKind kind) {
        return switch (kind) {
            case INTEGER -> BIGINT;
            case FLOAT -> FLOAT;
            case DECIMAL -> DECIMAL;
            case BOOLEAN -> BOOLEAN;
            case TEXT -> TEXT;
            case UUID -> UUID;
            case DATE -> DATE;
            case INSTANT -> DATETIME;
            case CHOICES -> ARRAY_SELECT;
            case JSON -> JSON;
            case VECTOR -> VECTOR;
        };
    }

    public static Optional<ColumnType> named(String name) {
        return Arrays.stream(values())
                .filter(type -> type.apiName().equals(name))
                .findFirst();
    }

    @JsonValue
    public String apiName() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public TypeHandler handler() {
        return handler;
    }

    public ValueKind kind() {
        return kind;
    }
}
