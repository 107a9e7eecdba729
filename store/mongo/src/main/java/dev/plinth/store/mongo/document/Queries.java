package dev.plinth.store.mongo.document;

import java.util.Collection;
import java.util.List;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** The small filters and updates that every part of this store writes. */
public final class Queries {
    private Queries() {}

    public static Document byId(@Nullable Object id) {
        return new Document(MongoNames.ID, id);
    }

    public static Document in(String field, Collection<?> values) {
        return new Document(field, new Document("$in", List.copyOf(values)));
    }

    public static List<Object> ids(List<Document> documents) {
        return documents.stream().map(document -> document.get(MongoNames.ID)).toList();
    }

    /** Matches these very documents. */
    public static Document same(List<Document> documents) {
        return in(MongoNames.ID, ids(documents));
    }

    public static Document set(String field, Object value) {
        return new Document("$set", new Document(field, value));
    }

    /** A stage that keeps the id and these fields. */
    public static Document keeping(Collection<String> fields) {
        Document kept = new Document(MongoNames.ID, 1);
        fields.forEach(field -> kept.put(field, 1));
        return new Document("$project", kept);
    }
}
