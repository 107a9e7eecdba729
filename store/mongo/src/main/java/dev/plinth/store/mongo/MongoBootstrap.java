package dev.plinth.store.mongo;

import dev.plinth.store.Refusals;
import dev.plinth.store.mongo.catalog.Control;
import dev.plinth.store.mongo.catalog.Entries;
import dev.plinth.store.mongo.claim.Claim;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import dev.plinth.store.mongo.outbox.Numbering;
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
        if (!commands.exists(Control.COLLECTION, Queries.byId(Control.ID))) {
            Map<String, List<Document>> collections = new HashMap<>(MongoOutbox.indexes());
            collections.put(Entries.COLLECTION, Entries.indexes());
            collections.put(UndoLog.COLLECTION, UndoLog.indexes());
            collections.put(
                    Claim.COLLECTION,
                    List.of(new Document("name", "by_name")
                            .append("key", new Document(Claim.HOLDS, 1))
                            .append("unique", true)));
            collections.forEach(
                    (name, indexes) -> commands.define(new Document("createIndexes", name).append("indexes", indexes)));
            commands.upsert(
                    Control.COLLECTION, Numbering.ID, new Document("$setOnInsert", new Document(Numbering.ROUND, 0L)));
            commands.upsert(
                    Control.COLLECTION,
                    Control.ID,
                    new Document(
                            "$setOnInsert",
                            new Document(Control.FORMAT, FORMAT)
                                    .append(
                                            Control.INSTALLATION,
                                            UUID.randomUUID().toString())
                                    .append(Control.EPOCH, 0L)));
        }
        int format = Control.document(commands).await().getInteger(Control.FORMAT);
        if (format != FORMAT) {
            throw Refusals.otherFormat(format, FORMAT);
        }
    }
}
