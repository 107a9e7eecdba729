package dev.plinth.store.postgres.sql;

import dev.plinth.core.schema.ColumnType;
import org.jspecify.annotations.Nullable;

/** What PostgreSQL's own types are served as, in an adopted table or in a view's result. */
public final class NativeTypes {
    private NativeTypes() {}

    /**
     * Null when Plinth has no type for it.
     *
     * @param name as {@code pg_type} has it
     */
    public static @Nullable ColumnType servedAs(String name) {
        return switch (name) {
            case "int2", "int4" -> ColumnType.INT;
            case "int8" -> ColumnType.BIGINT;
            case "float4", "float8" -> ColumnType.FLOAT;
            case "numeric" -> ColumnType.DECIMAL;
            case "bool" -> ColumnType.BOOLEAN;
            case "text", "varchar", "bpchar" -> ColumnType.TEXT;
            case "uuid" -> ColumnType.UUID;
            case "date" -> ColumnType.DATE;
            case "timestamp", "timestamptz" -> ColumnType.DATETIME;
            case "json", "jsonb" -> ColumnType.JSON;
            default -> null;
        };
    }
}
