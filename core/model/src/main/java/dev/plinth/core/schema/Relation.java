package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;

/**
 * A relation, kept once, on the side that owns its storage. A {@code one-to-many}, or any side declared with
 * {@code mappedBy}, is the {@link Inverse} of a relation on the other table.
 *
 * <p>Its id is also the id of the foreign key column or junction table that it brings.
 */
public record Relation(
        long id,
        String name,
        @Nullable String description,
        long targetId,
        @Nullable Inverse inverse,
        Storage storage) {
    /** What deleting a row does to the rows that refer to it. */
    public enum OnDelete {
        CASCADE,
        RESTRICT,
        SET_NULL
    }

    public Relation withInverse(@Nullable Inverse other) {
        return new Relation(id, name, description, targetId, other, storage);
    }

    public Relation withStorage(Storage other) {
        return new Relation(id, name, description, targetId, inverse, other);
    }

    /**
     * The relation as its target sees it.
     *
     * @param id present when the target's own definition lists this side
     */
    public record Inverse(String name, @Nullable Long id) {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
    public sealed interface Storage {}

    /**
     * Many-to-one, or one-to-one when unique.
     *
     * @param column a declared column of that name is used; otherwise the relation brings its own
     */
    public record ForeignKey(String column, boolean unique, boolean nullable, OnDelete onDelete) implements Storage {}

    /** Many-to-many, through a table of two columns in the owner's database. */
    public record Junction(String table, String sourceColumn, String targetColumn) implements Storage {}
}
