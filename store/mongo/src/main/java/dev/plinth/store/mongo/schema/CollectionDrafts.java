package dev.plinth.store.mongo.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.CatalogEntries;
import dev.plinth.store.mongo.catalog.CollectionShape;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.schema.TableLayout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** The tables as one change has left them so far. Whatever it alters, it first keeps writers out of. */
final class CollectionDrafts {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
    private static final int MOST_NAME_BYTES = 190;

    private final MongoDeployment deployment;
    private final MongoSchemaJournal journal;
    private final Commands commands;
    private final StoredSchema before;
    private final Map<TableName, CollectionDraft> drafts = new LinkedHashMap<>();
    private final List<CollectionDraft> dropped = new ArrayList<>();
    private final Set<TableName> vacated = new HashSet<>();
    private final Set<String> held = new HashSet<>();
    private @Nullable Set<String> foreign;
    private boolean begun;

    CollectionDrafts(MongoDeployment deployment, MongoSchemaJournal journal, StoredSchema before) {
        this.deployment = deployment;
        this.journal = journal;
        this.commands = journal.commands();
        this.before = before;
    }

    /** Comes before the first write. */
    void begin() {
        if (!begun) {
            begun = true;
            journal.begin();
        }
    }

    /** Where a table's rows are now. It holds nothing. */
    String rows(TableName table) {
        CollectionDraft draft = drafts.get(table);
        return draft == null ? inForce(table).collection() : draft.rows();
    }

    CollectionDraft alter(TableName table) {
        hold(List.of(table));
        return drafts.computeIfAbsent(table, _ -> new CollectionDraft(commands, inForce(table)));
    }

    void create(TableLayout table) {
        requireFree(table.name());
        begin();
        drafts.put(table.name(), new CollectionDraft(commands, table));
    }

    void drop(TableName table) {
        dropped.add(vacate(table));
    }

    void rename(TableName table, TableName to) {
        requireFree(to);
        CollectionDraft draft = vacate(table);
        draft.reshape(draft.shape().named(to));
        drafts.put(to, draft);
    }

    /** Waits for the writes under way on those of the tables that are in force, and keeps out any more. */
    void hold(Collection<TableName> tables) {
        List<String> collections = tables.stream()
                .filter(table -> !drafts.containsKey(table))
                .map(table -> inForce(table).collection())
                .filter(held::add)
                .toList();
        if (!collections.isEmpty()) {
            begin();
            journal.hold(collections);
            collections.forEach(this::awaitWriters);
        }
    }

    /** Makes every draft ready to take its place, and gives the entries for the shapes. */
    List<CatalogEntries.Entry> finish(long epoch, MongoSchemaJournal.Outcome outcome) {
        List<CatalogEntries.Entry> entries = new ArrayList<>();
        for (CollectionDraft draft : dropped) {
            draft.discard(outcome);
            entries.add(
                    CatalogEntries.Entry.of(CatalogEntries.SHAPES, draft.shape().id(), null));
        }
        for (CollectionDraft draft : drafts.values()) {
            journal.lock().confirm();
            entries.add(
                    CatalogEntries.Entry.of(CatalogEntries.SHAPES, draft.shape().id(), draft.finish(epoch, outcome)));
        }
        return entries;
    }

    /** On a replica set, a {@code collMod} that changes nothing still waits for each transaction that has used the collection. */
    private void awaitWriters(String collection) {
        if (!deployment.replicated()) {
            if (!journal.lock().take(collection, LONGEST_WAIT)) {
                throw StoreErrors.heldTooLong(LONGEST_WAIT);
            }
            return;
        }
        try {
            commands.within(LONGEST_WAIT).define(new Document("collMod", collection));
        } catch (PlinthException refusal) {
            throw refusal.code() == ErrorCode.TIMEOUT ? StoreErrors.heldTooLong(LONGEST_WAIT) : refusal;
        }
    }

    private CollectionDraft vacate(TableName table) {
        CollectionDraft draft = alter(table);
        drafts.remove(table);
        vacated.add(table);
        return draft;
    }

    private CollectionShape inForce(TableName table) {
        return before.shape(table)
                .filter(_ -> !vacated.contains(table))
                .orElseThrow(() -> ErrorCode.SCHEMA_CONFLICT.because(
                        "The database has no table " + table.name() + ". Nothing was changed."));
    }

    private void requireFree(TableName table) {
        String collection = MongoNames.collection(table);
        if (collection.getBytes(UTF_8).length > MOST_NAME_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The name of " + table.name()
                    + " is too long for a MongoDB collection, where each $, . and % counts three times.");
        }
        if (foreign == null) {
            foreign = new HashSet<>(commands.collectionNames());
            before.shapes().stream().map(CollectionShape::collection).forEach(foreign::remove);
        }
        if (foreign.contains(collection)
                || drafts.containsKey(table)
                || (before.shape(table).isPresent() && !vacated.contains(table))) {
            throw ErrorCode.CONFLICT.because("The database holds a collection " + collection
                    + " which Plinth did not create. Choose another name.");
        }
    }
}
