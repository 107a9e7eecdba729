package dev.plinth.store.mongo.records;

import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.CollectionShape;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.document.MongoNames;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** The tables that one transaction has entered, and the schema by which it treats them, which must hold until it commits. */
final class WrittenTables {
    private final Isolation isolation;
    private final SchemaWatch watch;
    private final Map<String, Entered> entered = new HashMap<>();
    private final Set<Table> tables = new HashSet<>();

    /** For each table that has lost rows, the foreign keys that were seen to. */
    private final Map<Long, Set<StoredSchema.Referrer>> released = new HashMap<>();

    /** A table's shape, with the schema that it is part of. */
    record Entered(CollectionShape shape, StoredSchema schema) {}

    WrittenTables(Isolation isolation, SchemaWatch watch) {
        this.isolation = isolation;
        this.watch = watch;
    }

    Entered enter(Table table) {
        Entered found = enter(table.tableName(), schema -> tables.contains(table) || schema.agreesWith(table));
        tables.add(table);
        return found;
    }

    Entered enter(CollectionShape shape) {
        return enter(shape.name(), schema -> stands(shape, schema));
    }

    /** Enters the tables that refer to one whose rows are about to be deleted. */
    List<StoredSchema.Referrer> enterReferrers(Entered table) {
        List<StoredSchema.Referrer> referrers =
                table.schema().referrers(table.shape().id());
        referrers.forEach(referrer -> enter(referrer.shape()));
        released.put(table.shape().id(), Set.copyOf(referrers));
        return referrers;
    }

    /** Throws unless the table is where it was, so that rows that were not found there are really missing. */
    void requireInPlace(CollectionShape shape) {
        SchemaWatch.Observation now = watch.fresh().await();
        if (now.control().moving().contains(shape.collection()) || !stands(shape, now.schema())) {
            throw StoreErrors.contended();
        }
    }

    /** Throws unless every table is still as it was entered, and free to be written. */
    void verify() {
        if (entered.isEmpty()) {
            return;
        }
        SchemaWatch.Observation now = watch.fresh().await();
        entered.forEach((collection, then) -> {
            requireFree(now, collection);
            if (now.schema().epoch() != then.schema().epoch() && !stands(then.shape(), now.schema())) {
                throw StoreErrors.schemaChanged();
            }
        });
        if (!tables.stream().allMatch(now.schema()::agreesWith)) {
            throw StoreErrors.schemaChanged();
        }
        released.forEach((id, referrers) -> {
            if (!referrers.containsAll(now.schema().referrers(id))) {
                throw StoreErrors.contended();
            }
        });
    }

    private Entered enter(TableName name, Predicate<StoredSchema> agrees) {
        String collection = MongoNames.collection(name);
        Entered known = entered.get(collection);
        if (known != null) {
            if (!agrees.test(known.schema())) {
                throw StoreErrors.schemaChanged();
            }
            return known;
        }
        SchemaWatch.Observation observation = isolation.enter(collection);
        if (!isFree(observation, collection) || !agrees.test(observation.schema())) {
            observation = watch.fresh().await();
            requireFree(observation, collection);
            if (!agrees.test(observation.schema())) {
                throw StoreErrors.schemaChanged();
            }
        }
        Entered found = new Entered(observation.schema().shape(name).orElseThrow(), observation.schema());
        entered.put(collection, found);
        return found;
    }

    private static boolean stands(CollectionShape shape, StoredSchema schema) {
        return schema.shape(shape.name()).filter(shape::equals).isPresent();
    }

    private boolean isFree(SchemaWatch.Observation observation, String collection) {
        return !observation.control().moving().contains(collection)
                && !isolation.yieldsTo(observation.control(), collection);
    }

    private void requireFree(SchemaWatch.Observation observation, String collection) {
        if (!isFree(observation, collection)) {
            throw StoreErrors.contended();
        }
    }
}
