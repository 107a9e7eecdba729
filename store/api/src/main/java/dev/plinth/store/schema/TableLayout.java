package dev.plinth.store.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableName;
import java.util.List;

/** A table or junction as a store builds it. Keys, indexes and constraints are named by ids, so renames pass them by. */
public record TableLayout(
        long id,
        TableName name,
        List<Column> columns,
        List<IndexLayout> indexes,
        List<ForeignKeyLayout> foreignKeys,
        boolean singleRecord) {
    /** @param tag unique among the indexes of all tables */
    public record IndexLayout(String tag, List<Column> columns, boolean unique) {}

    /** @param tag unique among the foreign keys of all tables */
    public record ForeignKeyLayout(String tag, long targetId, Join join, OnDelete onDelete) {}
}
