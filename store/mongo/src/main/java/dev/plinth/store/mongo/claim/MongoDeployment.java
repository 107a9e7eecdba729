package dev.plinth.store.mongo.claim;

import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.connection.MongoConnections;
import io.vertx.core.Vertx;
import java.time.Clock;

/**
 * An open MongoDB deployment, which the record store and the schema store share.
 *
 * @param replicated whether it has transactions, as a replica set has and a standalone server has not
 * @param records the pool for requests
 * @param own the pool for the store's own affairs, which never waits behind records
 */
public record MongoDeployment(
        Vertx vertx,
        Clock clock,
        StoreSettings settings,
        boolean replicated,
        MongoConnections records,
        MongoConnections own,
        SchemaWatch watch,
        MongoLocks locks) {
    public static final String SERVER = "MongoDB";

    /** For the steps of some work that ends in a durable write. */
    public static Commands steps(MongoConnections connections, boolean replicated) {
        return replicated ? connections.commands() : connections.commands().unflushed();
    }

    /** Blocks until the lock is the only one that may change the schema. */
    public void lockSchema(MongoLock lock) {
        if (!lock.take(MongoLocks.SCHEMA, SchemaContract.LONGEST_CHANGE)) {
            throw ErrorCode.TIMEOUT.because(
                    "Another schema change, or a backup, has been under way for too long. Try again later.");
        }
    }
}
