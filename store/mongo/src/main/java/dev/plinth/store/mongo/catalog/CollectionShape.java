package dev.plinth.store.mongo.catalog;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mongo.document.MongoNames;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a collection holds. MongoDB keeps no such description, so the store keeps its own, and follows each step of a
 * change with it. Columns and tables are referred to by id.
 *
 * @param placed the epoch at which this collection took its name
 */
public record CollectionShape(
        long id,
        TableName name,
        long placed,
        List<Column> columns,
        List<Index> indexes,
        List<Reference> references,
        boolean singleRecord) {
    public record Index(String tag, List<Long> columns, boolean unique) {}

    public record Reference(String tag, long column, long target, long targetColumn, OnDelete onDelete) {}

    public String collection() {
        return MongoNames.collection(name);
    }

    public Column column(long columnId) {
        return columns.stream()
                .filter(column -> column.id() == columnId)
                .findFirst()
                .orElseThrow();
    }

    public Column column(String columnName) {
        return columns.stream()
                .filter(column -> column.name().equals(columnName))
                .findFirst()
                .orElseThrow();
    }

    public List<Column> key() {
        return columns.stream().filter(Column::primary).toList();
    }

    /** Whether a request that knows the column like this reads and writes it rightly. */
    public boolean holds(Column known) {
        return columns.stream()
                .anyMatch(column -> column.id() == known.id()
                        && column.name().equals(known.name())
                        && column.storedKind() == known.storedKind());
    }

    public CollectionShape named(TableName other) {
        return new CollectionShape(id, other, placed, columns, indexes, references, singleRecord);
    }

    public CollectionShape placedAt(long epoch) {
        return new CollectionShape(id, name, epoch, columns, indexes, references, singleRecord);
    }

    public CollectionShape withColumns(Stream<Column> others) {
        return new CollectionShape(id, name, placed, others.toList(), indexes, references, singleRecord);
    }

    public CollectionShape withIndexes(Stream<Index> others) {
        return new CollectionShape(id, name, placed, columns, others.toList(), references, singleRecord);
    }

    public CollectionShape withReferences(Stream<Reference> others) {
        return new CollectionShape(id, name, placed, columns, indexes, others.toList(), singleRecord);
    }

    public CollectionShape holdingOneRow(boolean single) {
        return new CollectionShape(id, name, placed, columns, indexes, references, single);
    }
}
