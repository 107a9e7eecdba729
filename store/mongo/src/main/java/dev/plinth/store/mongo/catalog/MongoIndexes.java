package dev.plinth.store.mongo.catalog;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.connection.MongoErrors;
import dev.plinth.store.mongo.document.MongoNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.Document;

/**
 * The indexes that a shape calls for. They are named by their columns' ids, because MongoDB refuses the same index
 * under two names, and because a violation then tells its columns.
 */
public final class MongoIndexes {
    private static final String OWN = "plinth_";
    private static final String UNIQUE = OWN + "unique_";
    private static final int MOST_INDEXES = 63;
    private static final int MOST_FIELDS = 32;

    private MongoIndexes() {}

    /** Makes those that the collection lacks. */
    public static void build(Commands commands, String collection, CollectionShape shape) {
        Map<String, Document> missing = of(shape);
        if (missing.size() > MOST_INDEXES
                || missing.values().stream()
                        .anyMatch(index -> index.get("key", Document.class).size() > MOST_FIELDS)) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    shape.name().name() + " would have more indexes than MongoDB allows: " + MOST_INDEXES
                            + ", where a relation counts once and a unique twice, each of " + MOST_FIELDS
                            + " columns with the key.");
        }
        commands.indexNames(collection).forEach(missing::remove);
        if (!missing.isEmpty()) {
            commands.define(new Document("createIndexes", collection).append("indexes", List.copyOf(missing.values())));
        }
    }

    /** Drops those of Plinth's own that the shape does not call for. */
    public static void prune(Commands commands, CollectionShape shape) {
        Set<String> wanted = of(shape).keySet();
        commands.indexNames(shape.collection()).stream()
                .filter(name -> name.startsWith(OWN) && !wanted.contains(name))
                .forEach(
                        name -> commands.define(new Document("dropIndexes", shape.collection()).append("index", name)));
    }

    /** The same refusal, naming the table and columns if it is a {@code UNIQUE_VIOLATION}. */
    public static PlinthException explain(PlinthException refusal, CollectionShape shape) {
        if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
            return refusal;
        }
        String index = refusal.details().path(MongoErrors.INDEX).asText();
        List<String> columns = shape.indexes().stream()
                .filter(each -> name(UNIQUE, each.columns()).equals(index))
                .findFirst()
                .map(each -> each.columns().stream().map(shape::column))
                .orElseGet(() -> shape.key().stream())
                .map(Column::name)
                .toList();
        return StoreErrors.duplicate(shape.name().name(), columns);
    }

    /** The key breaks every tie, and MongoDB sorts by an index only if that holds the whole order, so the key ends each. */
    private static Map<String, Document> of(CollectionShape shape) {
        List<Long> key = shape.key().stream().map(Column::id).toList();
        List<Document> indexes = new ArrayList<>();
        indexes.add(index(OWN + "key", shape, key).append("unique", true));
        for (CollectionShape.Index index : shape.indexes()) {
            List<Long> ordered = Stream.concat(index.columns().stream(), key.stream())
                    .distinct()
                    .toList();
            if (!ordered.equals(key)) {
                indexes.add(index(name(OWN + "index_", ordered), shape, ordered));
            }
            if (index.unique() && !index.columns().containsAll(key)) {
                indexes.add(unique(shape, index.columns()));
            }
        }
        if (shape.singleRecord()) {
            // No document has this field, so any two agree on it.
            indexes.add(new Document("name", OWN + "single")
                    .append("key", new Document("%single", 1))
                    .append("unique", true));
        }
        Map<String, Document> byName = new LinkedHashMap<>();
        indexes.forEach(index -> byName.put(index.getString("name"), index));
        return byName;
    }

    /** It leaves out the rows with a null in any of its columns, so that they never collide. */
    private static Document unique(CollectionShape shape, List<Long> columns) {
        Document present = new Document();
        columns.forEach(id -> present.put(MongoNames.field(shape.column(id)), new Document("$exists", true)));
        return index(name(UNIQUE, columns), shape, columns)
                .append("unique", true)
                .append("partialFilterExpression", present);
    }

    private static Document index(String name, CollectionShape shape, List<Long> columns) {
        Document fields = new Document();
        columns.forEach(id -> fields.put(MongoNames.field(shape.column(id)), 1));
        return new Document("name", name).append("key", fields);
    }

    private static String name(String prefix, List<Long> columns) {
        return prefix + columns.stream().map(String::valueOf).collect(joining("_"));
    }
}
