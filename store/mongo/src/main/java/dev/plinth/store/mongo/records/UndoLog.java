package dev.plinth.store.mongo.records;

import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.claim.MongoLocks;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Gatherers;
import org.bson.Document;

/** What it takes to undo one lock's writes on a standalone server: the ids it inserted, and each other row as it first was. */
public record UndoLog(Commands commands, MongoLock lock) {
    public static final String COLLECTION = MongoNames.STORE + "undo";

    private static final String CLAIM = "claim";
    private static final String WHERE = "collection";
    private static final String INSERTED = "inserted";
    private static final String ORIGINAL = "original";
    private static final int MOST_IDS = 10_000;

    public static List<Document> indexes() {
        return List.of(new Document("name", "by_claim").append("key", new Document(CLAIM, 1)));
    }

    /** Deletes the notes that a crash left behind after a commit. Notes are looked for first: their lock is older. */
    public static void sweep(Commands commands, MongoLocks locks) {
        List<Object> ended = new ArrayList<>(Queries.ids(
                commands.find(COLLECTION, new Document(), new Document("$group", Queries.byId("$" + CLAIM)))));
        ended.removeAll(locks.ids().await());
        if (!ended.isEmpty()) {
            commands.delete(COLLECTION, Queries.in(CLAIM, ended));
        }
    }

    /** May be run again from any point. New rows go first, since they may hold unique values that old ones want back. */
    public void undo() {
        lock.confirm();
        commands.delete(MongoOutbox.WAITING, new Document(MongoOutbox.WRITER, lock.id()));
        each(
                INSERTED,
                note -> commands.delete(
                        note.getString(WHERE), Queries.in(MongoNames.ID, note.getList(INSERTED, Object.class))));
        AtomicBoolean blocked = new AtomicBoolean();
        each(ORIGINAL, note -> {
            if (!restore(note)) {
                // Another changed row holds one of its unique values, and may in turn want one of this row's.
                commands.delete(
                        note.getString(WHERE),
                        Queries.byId(note.get(ORIGINAL, Document.class).get(MongoNames.ID)));
                blocked.set(true);
            }
        });
        if (blocked.get()) {
            each(ORIGINAL, note -> commands.write(note.getString(WHERE), List.of(replacement(note))));
        }
    }

    void noteInserts(String collection, List<Document> documents) {
        commands.insert(
                COLLECTION,
                Queries.ids(documents).stream()
                        .gather(Gatherers.windowFixed(MOST_IDS))
                        .map(ids -> note(collection).append(INSERTED, ids))
                        .toList());
    }

    /** A row that has been noted before keeps its first note. */
    void noteOriginals(String collection, List<Document> documents) {
        commands.write(
                COLLECTION,
                documents.stream()
                        .map(row -> new UpdateOneModel<Document>(
                                Queries.byId(lock.id() + ":" + collection + ":" + row.get(MongoNames.ID)),
                                new Document("$setOnInsert", note(collection).append(ORIGINAL, row)),
                                new UpdateOptions().upsert(true)))
                        .toList());
    }

    /** Only once the lock is gone. */
    void forget() {
        commands.delete(COLLECTION, new Document(CLAIM, lock.id()));
    }

    private boolean restore(Document note) {
        try {
            commands.write(note.getString(WHERE), List.of(replacement(note)));
            return true;
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
                throw refusal;
            }
            return false;
        }
    }

    private static ReplaceOneModel<Document> replacement(Document note) {
        Document original = note.get(ORIGINAL, Document.class);
        return new ReplaceOneModel<>(
                Queries.byId(original.get(MongoNames.ID)), original, new ReplaceOptions().upsert(true));
    }

    private void each(String kind, Consumer<Document> step) {
        commands.scan(
                COLLECTION,
                new Document(CLAIM, lock.id()).append(kind, new Document("$exists", true)),
                notes -> notes.forEach(note -> {
                    lock.confirm();
                    step.accept(note);
                }));
    }

    private Document note(String collection) {
        return new Document(CLAIM, lock.id()).append(WHERE, collection);
    }
}
