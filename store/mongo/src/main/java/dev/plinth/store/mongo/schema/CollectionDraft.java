package dev.plinth.store.mongo.schema;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.store.mongo.catalog.CollectionShape;
import dev.plinth.store.mongo.catalog.MongoIndexes;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.schema.TableLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * A table while a change works on it. Its documents are never altered in place: steps pile up, and are then applied
 * together in one copy, while readers go on with the collection in force.
 */
final class CollectionDraft {
    private final Commands commands;
    private final @Nullable CollectionShape original;
    private final List<Consumer<Document>> rewrites = new ArrayList<>();
    private CollectionShape shape;
    private String collection;

    /** A table that is in force. */
    CollectionDraft(Commands commands, CollectionShape original) {
        this.commands = commands;
        this.original = original;
        this.shape = original;
        this.collection = original.collection();
    }

    /** A new table, with an empty collection. */
    CollectionDraft(Commands commands, TableLayout table) {
        this.commands = commands;
        this.original = null;
        this.shape = new CollectionShape(table.id(), table.name(), 0, table.columns(), List.of(), List.of(), false);
        this.collection = create();
    }

    CollectionShape shape() {
        return shape;
    }

    void reshape(CollectionShape other) {
        shape = other;
    }

    void rewrite(Consumer<Document> step) {
        rewrites.add(step);
    }

    /** The collection that holds the rows as the steps so far leave them. */
    String rows() {
        if (!rewrites.isEmpty()) {
            String copy = create();
            commands.scan(collection, new Document(), page -> {
                page.forEach(document -> rewrites.forEach(step -> step.accept(document)));
                commands.insert(copy, page);
            });
            if (!isInForce()) {
                commands.define(new Document("drop", collection));
            }
            collection = copy;
            rewrites.clear();
        }
        return collection;
    }

    /** As {@link #rows}, but never the collection in force. */
    String ownRows() {
        if (isInForce()) {
            rewrite(_ -> {});
        }
        return rows();
    }

    /** Builds the indexes, adds the moves that put the rows under the table's name, and gives the shape to commit. */
    CollectionShape finish(long epoch, MongoSchemaJournal.Outcome outcome) {
        try {
            MongoIndexes.build(commands, rows(), shape);
        } catch (PlinthException refusal) {
            throw refusal.code() == ErrorCode.UNIQUE_VIOLATION
                    ? ErrorCode.SCHEMA_CONFLICT.because("Nothing was changed: rows of "
                            + shape.name().name() + " share a value that would be unique.")
                    : refusal;
        }
        if (collection.equals(shape.collection())) {
            return shape;
        }
        String parked = isInForce() ? spareName() : null;
        if (original != null) {
            outcome.vacate().add(new MongoSchemaJournal.Move(original.collection(), parked));
        }
        outcome.place().add(new MongoSchemaJournal.Move(requireNonNullElse(parked, collection), shape.collection()));
        return shape.placedAt(epoch);
    }

    /** Adds the move that drops the collection in force. A copy goes with the other drafts. */
    void discard(MongoSchemaJournal.Outcome outcome) {
        if (original != null) {
            outcome.vacate().add(new MongoSchemaJournal.Move(original.collection(), null));
        }
    }

    private boolean isInForce() {
        return !collection.startsWith(MongoSchemaJournal.DRAFT);
    }

    private String create() {
        String name = spareName();
        commands.define(new Document("create", name));
        return name;
    }

    private static String spareName() {
        return MongoSchemaJournal.DRAFT + new ObjectId();
    }
}
