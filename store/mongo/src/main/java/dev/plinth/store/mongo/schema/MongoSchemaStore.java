package dev.plinth.store.mongo.schema;

import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.connection.MongoConnections;
import dev.plinth.store.schema.SchemaStore;
import dev.plinth.store.schema.SchemaTransaction;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Schema changes on MongoDB, whose transactions cannot rename or drop. So they are journalled, with or without a replica set. */
public record MongoSchemaStore(MongoDeployment deployment) implements SchemaStore {
    private static final Logger log = LoggerFactory.getLogger(MongoSchemaStore.class);

    /** The journal of whoever holds the schema by this lock. */
    public static MongoSchemaJournal journal(MongoConnections connections, SchemaWatch watch, MongoLock lock) {
        return new MongoSchemaJournal(connections.commands().within(SchemaContract.LONGEST_CHANGE), watch, lock);
    }

    @Override
    public Catalog load(Catalog known) {
        Catalog stored = deployment.watch().fresh().await().schema().catalog();
        return stored.version() > known.version() ? stored : known;
    }

    @Override
    public <T> T change(Function<SchemaTransaction, T> work) {
        MongoLock lock = deployment.locks().open();
        deployment.lockSchema(lock);
        MongoSchemaJournal journal = journal(deployment.own(), deployment.watch(), lock);
        try {
            MongoSchemaTransaction transaction = new MongoSchemaTransaction(deployment, journal);
            T result = work.apply(transaction);
            transaction.commit();
            return result;
        } finally {
            end(journal);
        }
    }

    /** The lock outlives a change that could not be settled, so that no other can begin until it has been recovered. */
    private static void end(MongoSchemaJournal journal) {
        try {
            journal.settle();
            journal.lock().release();
        } catch (RuntimeException failure) {
            journal.lock().abandon();
            log.warn(
                    "The end of a schema change is left for later: {}",
                    PlinthException.from(failure).getMessage());
        }
    }
}
