package dev.plinth.store.mongo.records;

import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.UpdateManyModel;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.CollectionShape;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import org.bson.Document;

/** The foreign keys that MongoDB does not have. Both checks follow their write, so rows of one write may refer to each other. */
record ForeignKeys(Isolation isolation, WrittenTables tables) {
    private static final int MOST_VALUES = 5_000;

    /** @param changed whether a document's field has a value that it did not have before */
    void requireTargets(WrittenTables.Entered table, List<Document> documents, BiPredicate<Document, String> changed) {
        for (CollectionShape.Reference reference : table.shape().references()) {
            Column column = table.shape().column(reference.column());
            CollectionShape target = table.schema().shape(reference.target());
            String field = MongoNames.field(column);
            for (List<Object> values : values(documents.stream().filter(row -> changed.test(row, field)), field)) {
                Document filter = Queries.in(MongoNames.field(target.column(reference.targetColumn())), values);
                if (isolation.pin(target.collection(), filter) < values.size()) {
                    tables.requireInPlace(target);
                    throw violation(table.shape(), column);
                }
            }
        }
    }

    /** Deletes the documents, and does to those that refer to them what each foreign key says. */
    void delete(WrittenTables.Entered table, List<Document> documents) {
        List<Runnable> restrictions = new ArrayList<>();
        delete(table, documents, restrictions);
        restrictions.forEach(Runnable::run);
    }

    private void delete(WrittenTables.Entered table, List<Document> documents, List<Runnable> restrictions) {
        if (documents.isEmpty()) {
            return;
        }
        List<StoredSchema.Referrer> referrers = tables.enterReferrers(table);
        Document same = Queries.same(documents);
        isolation.changeMatching(table.shape().collection(), same, new DeleteManyModel<>(same));
        for (StoredSchema.Referrer referrer : referrers) {
            String key =
                    MongoNames.field(table.shape().column(referrer.reference().targetColumn()));
            values(documents.stream(), key).forEach(values -> release(referrer, values, restrictions));
        }
    }

    private void release(StoredSchema.Referrer referrer, List<Object> values, List<Runnable> restrictions) {
        CollectionShape shape = referrer.shape();
        Column column = shape.column(referrer.reference().column());
        String field = MongoNames.field(column);
        Document referring = Queries.in(field, values);
        switch (referrer.reference().onDelete()) {
            case CASCADE ->
                delete(
                        tables.enter(shape),
                        isolation.commands().find(shape.collection(), referring, Queries.keeping(keyFields(shape))),
                        restrictions);
            case SET_NULL -> {
                if (isolation.commands().exists(shape.collection(), referring)) {
                    Document clear =
                            new Document("$unset", new Document(field, "").append(MongoNames.folded(field), ""));
                    isolation.changeMatching(shape.collection(), referring, new UpdateManyModel<>(referring, clear));
                }
            }
            case RESTRICT ->
                restrictions.add(() -> {
                    if (isolation.commands().exists(shape.collection(), referring)) {
                        throw violation(shape, column);
                    }
                });
        }
    }

    /** Strips a document down to what its delete needs. */
    static UnaryOperator<Document> keyOnly(CollectionShape shape) {
        List<String> key = keyFields(shape);
        return document -> {
            Document stripped = Queries.byId(document.get(MongoNames.ID));
            key.forEach(field -> stripped.put(field, document.get(field)));
            return stripped;
        };
    }

    private static List<String> keyFields(CollectionShape shape) {
        return shape.key().stream().map(MongoNames::field).toList();
    }

    /** The distinct values, in lists that fit a command. */
    private static List<List<Object>> values(Stream<Document> documents, String field) {
        return documents
                .map(row -> row.get(field))
                .filter(Objects::nonNull)
                .distinct()
                .gather(Gatherers.windowFixed(MOST_VALUES))
                .toList();
    }

    private static PlinthException violation(CollectionShape shape, Column column) {
        return StoreErrors.dangling(shape.name().name(), List.of(column.name()));
    }
}
