package dev.plinth.store.mongo.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.client.model.DeleteManyModel;
import dev.plinth.core.json.Json;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * The catalog, the shapes and the ledgers, as texts by section and key. A change adds entries under the next epoch,
 * where nobody looks until {@link ControlDocument} names it, so any number of them commit at once without a transaction.
 */
public record CatalogEntries(Commands commands) {
    public static final String COLLECTION = MongoNames.STORE + "entries";

    public static final String CATALOG = "catalog";
    public static final String DEFINITIONS = "definitions";
    public static final String SHAPES = "shapes";
    public static final String LEDGER = "ledger:";

    private static final String SECTION = "section";
    private static final String KEY = "key";
    private static final String EPOCH = "epoch";
    private static final String TEXT = "text";

    /** @param text null where the entry is removed */
    public record Entry(
            String section, String key, @Nullable String text) {
        public static Entry of(String section, long id, @Nullable Object value) {
            return new Entry(section, Long.toString(id), value == null ? null : new String(Json.bytes(value), UTF_8));
        }
    }

    public static List<Document> indexes() {
        return List.of(
                new Document("name", "by_key").append("key", new Document(SECTION, 1).append(KEY, 1)),
                new Document("name", "by_epoch").append("key", new Document(EPOCH, 1)));
    }

    /** Oldest first, so that a later entry overrides an earlier one. */
    Future<List<Entry>> schemaBetween(long after, long upTo) {
        return read(Queries.in(SECTION, List.of(CATALOG, DEFINITIONS, SHAPES)), after, upTo);
    }

    /** The notes of every ledger, by section and key. Blocks; call it under the schema lock. */
    public Map<String, Map<String, String>> ledgers(long epoch) {
        Map<String, Map<String, String>> ledgers = new TreeMap<>();
        for (Entry entry : read(new Document(SECTION, new Document("$regex", "^" + LEDGER)), 0, epoch)
                .await()) {
            ledgers.computeIfAbsent(entry.section().substring(LEDGER.length()), _ -> new TreeMap<>())
                    .compute(entry.key(), (_, _) -> entry.text());
        }
        ledgers.values().removeIf(Map::isEmpty);
        return ledgers;
    }

    /** Blocks; call it under the schema lock. */
    public Map<String, String> ledger(String section, long epoch) {
        Map<String, String> notes = new TreeMap<>();
        read(new Document(SECTION, LEDGER + section), 0, epoch)
                .await()
                .forEach(entry -> notes.compute(entry.key(), (_, _) -> entry.text()));
        return notes;
    }

    public void add(Collection<Entry> entries, long epoch) {
        commands.insert(
                COLLECTION,
                entries.stream()
                        .map(entry -> new Document(SECTION, entry.section())
                                .append(KEY, entry.key())
                                .append(EPOCH, epoch)
                                .append(TEXT, entry.text()))
                        .toList());
    }

    /**
     * Deletes what never committed, and what the epoch in force has replaced. A removal stays for the nodes that have
     * yet to hear of it, except in a ledger, which none of them keeps.
     */
    public void tidy(long epoch) {
        commands.delete(COLLECTION, new Document(EPOCH, new Document("$gt", epoch)));
        List<DeleteManyModel<Document>> replaced = new ArrayList<>();
        List<DeleteManyModel<Document>> removals = new ArrayList<>();
        for (Document newest : commands.find(COLLECTION, new Document(EPOCH, epoch))) {
            replaced.add(new DeleteManyModel<>(new Document(SECTION, newest.get(SECTION))
                    .append(KEY, newest.get(KEY))
                    .append(EPOCH, new Document("$lt", epoch))));
            if (newest.get(TEXT) == null && newest.getString(SECTION).startsWith(LEDGER)) {
                removals.add(new DeleteManyModel<>(Queries.byId(newest.get(MongoNames.ID))));
            }
        }
        replaced.addAll(removals);
        commands.write(COLLECTION, replaced);
    }

    private Future<List<Entry>> read(Document filter, long after, long upTo) {
        filter.append(EPOCH, new Document("$gt", after).append("$lte", upTo));
        return commands.matching(COLLECTION, filter)
                .map(found -> found.stream()
                        .sorted(Comparator.comparing(document -> document.getLong(EPOCH)))
                        .map(document -> new Entry(
                                document.getString(SECTION), document.getString(KEY), document.getString(TEXT)))
                        .toList());
    }
}
