package dev.plinth.store.mongo;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.Capability;
import dev.plinth.store.RecordStore;
import dev.plinth.store.Store;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.claim.MongoLocks;
import dev.plinth.store.mongo.connection.MongoConnections;
import dev.plinth.store.mongo.records.MongoRecordStore;
import dev.plinth.store.mongo.records.UndoLog;
import dev.plinth.store.mongo.schema.MongoSchemaStore;
import dev.plinth.store.schema.SchemaStore;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.util.Set;
import org.bson.Document;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open MongoDB replica set or standalone server. */
public final class MongoStore implements Store {
    private static final Logger log = LoggerFactory.getLogger(MongoStore.class);

    /** That of MongoDB 6.0, the oldest that allows all our pipelines inside a transaction. */
    private static final int OLDEST_WIRE_VERSION = 17;

    /** One each for a change, its cursor, the watch and the beats. */
    private static final int FEWEST_OWN_CONNECTIONS = 4;

    private final MongoDeployment deployment;
    private final RecordStore records;

    private MongoStore(MongoDeployment deployment) {
        this.deployment = deployment;
        this.records = new MongoRecordStore(deployment);
    }

    /** Connects, and prepares an empty database. Blocks, and throws a {@link StartupException} with the reason. */
    public static Store open(Vertx vertx, Clock clock, StoreSettings settings) {
        MongoConnections records = new MongoConnections(vertx, settings, settings.poolSize() + Admission.RESERVE);
        MongoConnections own =
                new MongoConnections(vertx, settings, Math.max(FEWEST_OWN_CONNECTIONS, settings.poolSize()));
        try {
            boolean replicated = isReplicated(own.hello().await());
            MongoBootstrap.prepare(own.commands());
            SchemaWatch watch = new SchemaWatch(own.commands());
            MongoLocks locks = new MongoLocks(
                    vertx,
                    MongoDeployment.steps(own, replicated),
                    own.commands(),
                    lapsed -> recover(own, watch, lapsed));
            UndoLog.sweep(own.commands(), locks);
            locks.start();
            return new MongoStore(new MongoDeployment(vertx, clock, settings, replicated, records, own, watch, locks));
        } catch (RuntimeException refused) {
            records.close();
            own.close();
            throw refused instanceof StartupException
                    ? refused
                    : StoreErrors.unusable(own.describe(), String.valueOf(refused.getMessage()), refused);
        }
    }

    @Override
    public RecordStore records() {
        return records;
    }

    @Override
    public SchemaStore schema() {
        return new MongoSchemaStore(deployment);
    }

    @Override
    public Set<Capability> lacks() {
        return deployment.replicated()
                ? Set.of(Capability.SQL_VIEWS, Capability.SQL_CRON, Capability.ADOPTION)
                : Set.of(Capability.SQL_VIEWS, Capability.SQL_CRON, Capability.ADOPTION, Capability.TRANSACTIONS);
    }

    /** The driver blocks while it ends its sessions. */
    @Override
    public Future<Void> close() {
        return deployment
                .vertx()
                .executeBlocking(
                        () -> {
                            deployment.locks().stop();
                            deployment.records().close();
                            deployment.own().close();
                            return null;
                        },
                        false);
    }

    private static boolean isReplicated(Document hello) {
        if (hello.getInteger("maxWireVersion") < OLDEST_WIRE_VERSION) {
            throw new StartupException("The database in DATABASE_URL must be MongoDB 6.0 or newer.");
        }
        boolean replicated = hello.containsKey("setName") || "isdbgrid".equals(hello.get("msg"));
        if (!replicated) {
            log.warn(
                    "This MongoDB is a standalone server, which has no transactions. Writes are still kept or undone whole, but"
                            + " a read or a rule can see one that is then undone, writers of a table take turns, an export is not of one"
                            + " moment, and backups are refused. For production, make it a replica set; one member is enough.");
        }
        return replicated;
    }

    private static void recover(MongoConnections connections, SchemaWatch watch, MongoLock lapsed) {
        if (lapsed.holds(MongoLocks.SCHEMA)) {
            MongoSchemaStore.journal(connections, watch, lapsed).settle();
        } else {
            new UndoLog(connections.commands(), lapsed).undo();
        }
    }
}
