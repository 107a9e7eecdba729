package dev.plinth.store.mongo;

import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.CatalogEntries;
import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import dev.plinth.store.mongo.outbox.SequencingRound;
import dev.plinth.store.mongo.records.UndoLog;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.bson.Document;

/** Makes Plinth's own collections in an empty database. Every step can be repeated, so nodes may start together. */
final class MongoBootstrap {
    /** The layout of those collections, and of rows as documents. A change to it needs a new number and an upgrade step. */
    private static final int FORMAT = 1;

    private MongoBootstrap() {}

    /** Blocks. The control document comes last, and so says that all is there. */
    static void prepare(Commands commands) {
        if (!commands.exists(ControlDocument.COLLECTION, Queries.byId(ControlDocument.ID))) {
            Map<String, List<Document>> collections = new HashMap<>(MongoOutbox.indexes());
            collections.put(CatalogEntries.COLLECTION, CatalogEntries.indexes());
            collections.put(UndoLog.COLLECTION, UndoLog.indexes());
            collections.put(
                    MongoLock.COLLECTION,
                    List.of(new Document("name", "by_name")
                            .append("key", new Document(MongoLock.HOLDS, 1))
                            .append("unique", true)));
            collections.forEach(
                    (name, indexes) -> commands.define(new Document("createIndexes", name).append("indexes", indexes)));
            commands.upsert(
                    ControlDocument.COLLECTION,
                    SequencingRound.ID,
                    new Document("$setOnInsert", new Document(SequencingRound.ROUND, 0L)));
            commands.upsert(
                    ControlDocument.COLLECTION,
                    ControlDocument.ID,
                    new Document(
                            "$setOnInsert",
                            new Document(ControlDocument.FORMAT, FORMAT)
                                    .append(
                                            ControlDocument.INSTALLATION,
                                            UUID.randomUUID().toString())
                                    .append(ControlDocument.EPOCH, 0L)));
        }
        int format = ControlDocument.document(commands).await().getInteger(ControlDocument.FORMAT);
        if (format != FORMAT) {
            throw StoreErrors.otherFormat(format, FORMAT);
        }
    }
}
