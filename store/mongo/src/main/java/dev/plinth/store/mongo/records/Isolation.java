package dev.plinth.store.mongo.records;

import com.mongodb.client.model.WriteModel;
import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.connection.Commands;
import java.time.Duration;
import java.util.List;
import org.bson.Document;

/** What makes one transaction's writes stand or fall together, and keeps other writers off its rows. Every method blocks. */
interface Isolation extends AutoCloseable {
    /** See {@link dev.plinth.store.write.Transaction#limitLockWait}. A replica set never waits. */
    default void limitLockWait(Duration longest) {}

    /** For reads that see this transaction's writes. */
    Commands commands();

    /**
     * Call it before locking or writing anything in a collection. Gives the schema against which to check the table.
     */
    SchemaWatch.Observation enter(String collection);

    /** Keeps other transactions from changing these documents, which were read after {@link #enter}. */
    void lock(String collection, List<Document> documents);

    /** Gives how many documents match, all of them committed or this transaction's own, and keeps them from being deleted. */
    int pin(String collection, Document filter);

    void insert(String collection, List<Document> documents);

    /** @param before the documents that the writes change or delete, as they are now */
    void change(String collection, List<Document> before, List<? extends WriteModel<Document>> writes);

    /** The same for documents that are not at hand, and may be too many to be. The write must match the filter's. */
    void changeMatching(String collection, Document filter, WriteModel<Document> write);

    void append(Document outboxEntry);

    /** Whether a schema change that holds this collection means that the transaction may not commit. */
    boolean yieldsTo(ControlDocument control, String collection);

    void commit();

    /** Undoes whatever has not committed. */
    @Override
    void close();
}
