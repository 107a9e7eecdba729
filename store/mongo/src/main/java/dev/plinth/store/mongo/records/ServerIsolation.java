package dev.plinth.store.mongo.records;

import com.mongodb.client.model.WriteModel;
import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.connection.MongoConnections;
import dev.plinth.store.mongo.connection.MongoSession;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import java.util.List;
import org.bson.Document;
import org.bson.types.ObjectId;

/**
 * A replica set's own transaction. It reads one snapshot, and the server aborts it when it writes a document that
 * another has written since, or is writing. So a row is locked by writing to it.
 */
final class ServerIsolation implements Isolation {
    private static final String LOCK = "%lock";

    private final MongoSession session;
    private final Commands commands;
    private final SchemaWatch watch;

    ServerIsolation(MongoConnections connections, SchemaWatch watch) {
        this.session = MongoSession.transaction(connections);
        this.commands = session.commands();
        this.watch = watch;
    }

    @Override
    public Commands commands() {
        return commands;
    }

    /** An old observation will do, since a fresh one decides at the commit. */
    @Override
    public SchemaWatch.Observation enter(String collection) {
        return watch.latest();
    }

    @Override
    public void lock(String collection, List<Document> documents) {
        if (!documents.isEmpty()) {
            pin(collection, Queries.same(documents));
        }
    }

    /** The value must be a new one: an update that changes nothing takes no lock. */
    @Override
    public int pin(String collection, Document filter) {
        return commands.updateMany(collection, filter, Queries.set(LOCK, new ObjectId()));
    }

    @Override
    public void insert(String collection, List<Document> documents) {
        commands.insert(collection, documents);
    }

    @Override
    public void change(String collection, List<Document> before, List<? extends WriteModel<Document>> writes) {
        commands.write(collection, writes);
    }

    @Override
    public void changeMatching(String collection, Document filter, WriteModel<Document> write) {
        commands.write(collection, List.of(write));
    }

    @Override
    public void append(Document outboxEntry) {
        commands.insert(MongoOutbox.WAITING, List.of(outboxEntry));
    }

    /** A change that holds the collection only after this look waits for the transaction, whose writes have locked it. */
    @Override
    public boolean yieldsTo(ControlDocument control, String collection) {
        return control.held().contains(collection);
    }

    @Override
    public void commit() {
        session.commit();
    }

    @Override
    public void close() {
        session.close();
    }
}
