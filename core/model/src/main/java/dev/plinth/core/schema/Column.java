package dev.plinth.core.schema;

import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;

/**
 * One column. Its id stays the same through a rename, which is how a rename is told from a drop.
 *
 * @param defaultValue what a new row gets when it gives nothing; {@code "now"} for dates and times
 * @param readRule the rows in which a user may read this column; null for all
 * @param writeRule the rows in which a user may write this column; null for all
 */
public record Column(
        long id,
        String name,
        ColumnType type,
        @Nullable String description,
        boolean primary,
        Origin origin,
        boolean nullable,
        boolean updatable,
        Audience audience,
        boolean encrypted,
        @Nullable JsonNode defaultValue,
        ColumnOptions options,
        @Nullable String readRule,
        @Nullable String writeRule) {

    /** Where a row's value comes from. */
    public enum Origin {
        GIVEN,
        /** Made when a new row gives none: the next integer, a v7 UUID or a random text id. */
        GENERATED,
        CREATION_TIME,
        UPDATE_TIME
    }

    /** Who may know the column's values at all. */
    public enum Audience {
        EVERYONE,
        ADMINS,
        /** Plinth's own services: password hashes and the like. */
        SYSTEM
    }

    public Column {
        // JSON null and an absent default are the same thing, and must compare equal after a round trip.
        defaultValue = defaultValue == null || defaultValue.isNull() ? null : defaultValue;
    }

    /** A nullable column with no constraints. */
    public static Column plain(long id, String name, ColumnType type) {
        return new Column(
                id,
                name,
                type,
                null,
                false,
                Origin.GIVEN,
                true,
                true,
                Audience.EVERYONE,
                false,
                null,
                ColumnOptions.NONE,
                null,
                null);
    }

    /** A column that holds values of this one, as a foreign key does. */
    Column referredToBy(long referrerId, String referrerName, boolean isNullable, boolean isPrimary) {
        return new Column(
                referrerId,
                referrerName,
                type,
                null,
                isPrimary,
                Origin.GIVEN,
                isNullable,
                true,
                Audience.EVERYONE,
                false,
                null,
                options,
                null,
                null);
    }

    public Column withRules(@Nullable String newReadRule, @Nullable String newWriteRule) {
        return new Column(
                id,
                name,
                type,
                description,
                primary,
                origin,
                nullable,
                updatable,
                audience,
                encrypted,
                defaultValue,
                options,
                newReadRule,
                newWriteRule);
    }

    public Column withOptions(ColumnOptions newOptions) {
        return new Column(
                id,
                name,
                type,
                description,
                primary,
                origin,
                nullable,
                updatable,
                audience,
                encrypted,
                defaultValue,
                newOptions,
                readRule,
                writeRule);
    }

    public TypeHandler handler() {
        return type.handler();
    }

    public ValueKind kind() {
        return type.kind();
    }

    /** The kind that the store holds: an encrypted value of any type is text to it. */
    public ValueKind storedKind() {
        return encrypted ? ValueKind.TEXT : type.kind();
    }

    /** Whether the store gives a new row the next integer. */
    public boolean countedByStore() {
        return origin == Origin.GENERATED && kind() == ValueKind.INTEGER;
    }

    public boolean keptByClock() {
        return origin == Origin.CREATION_TIME || origin == Origin.UPDATE_TIME;
    }
}
