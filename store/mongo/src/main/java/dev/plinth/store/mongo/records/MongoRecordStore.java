package dev.plinth.store.mongo.records;

import dev.plinth.core.bus.Procedures;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.time.Backoff;
import dev.plinth.store.Capability;
import dev.plinth.store.RecordStore;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.mongo.catalog.CatalogEntries;
import dev.plinth.store.mongo.catalog.Sequences;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.claim.MongoLocks;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.connection.MongoSession;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import dev.plinth.store.read.Reader;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** The rows of a replica set or of a standalone server. */
public final class MongoRecordStore implements RecordStore {
    private final MongoDeployment deployment;
    private final Commands steps;
    private final Duration longestWait;
    private final Procedures lockWaits;
    private final AtomicInteger serializables = new AtomicInteger();

    /** A transaction keeps no connection here, but it is counted as one, which bounds those that can conflict. */
    private final Admission admission;

    public MongoRecordStore(MongoDeployment deployment) {
        this.deployment = deployment;
        this.steps = MongoDeployment.steps(deployment.records(), deployment.replicated());
        this.longestWait = deployment.settings().statementTimeout();
        this.lockWaits = new Procedures(deployment.vertx(), "waits for tables", Admission.MOST_WAITING);
        this.admission = new Admission(deployment.vertx(), deployment.settings(), "mongodb");
    }

    @Override
    public Reader openReader() {
        return new QueuedReader(deployment, admission, steps, commands -> reader(commands, longestWait));
    }

    @Override
    public Reader openCommittedReader() {
        return deployment.replicated() ? openReader() : new LockingReader(deployment.vertx(), this);
    }

    /** MongoDB does not wait for a row that is held: it aborts the later writer, which then starts again. */
    @Override
    public <T> T transact(TableUse use, IsolationLevel level, Function<Transaction, T> work) {
        return admission.holding(use, () -> level.serializable() ? once(work) : untilDone(work));
    }

    private <T> T once(Function<Transaction, T> work) {
        try {
            return attempt(work, true, MongoLocks.POLLING.within(longestWait));
        } catch (GaveWay _) {
            throw StoreErrors.contended();
        }
    }

    private <T> T untilDone(Function<Transaction, T> work) {
        Backoff.Attempts attempts = MongoLocks.POLLING.within(longestWait);
        while (true) {
            try {
                return attempt(work, false, attempts);
            } catch (GaveWay _) {
                if (!attempts.awaitNext()) {
                    throw ErrorCode.TIMEOUT.because(
                            "The write was undone: others held its records for longer than STATEMENT_TIMEOUT"
                                    + (deployment.replicated()
                                            ? ", or it outlasted MongoDB's transactionLifetimeLimitSeconds."
                                            : "."));
                }
            }
        }
    }

    @Override
    public <T> T readConsistently(Function<Reader, T> work) {
        return admission.holding(TableUse.ANY_READ, () -> atOneMoment(work));
    }

    private <T> T atOneMoment(Function<Reader, T> work) {
        if (!deployment.replicated()) {
            return work.apply(reader(steps, longestWait));
        }
        try (MongoSession session = MongoSession.snapshot(deployment.records())) {
            return work.apply(reader(session.commands(), longestWait));
        }
    }

    @Override
    public StoreSettings settings() {
        return deployment.settings();
    }

    @Override
    public SqlViews views() {
        return new NoSql();
    }

    @Override
    public SqlStatements statements() {
        return new NoSql();
    }

    @Override
    public Outbox outbox() {
        return new MongoOutbox(
                deployment.clock(),
                deployment.records().commands(),
                deployment.replicated() ? () -> Future.succeededFuture(List.of()) : deployment.locks()::ids);
    }

    @Override
    public Future<Void> ping() {
        return Commands.onCallersContext(deployment.watch().fresh().mapEmpty());
    }

    private <T> T attempt(Function<Transaction, T> work, boolean serializable, Backoff.Attempts attempts) {
        MongoLock backup = deployment.locks().open();
        try (Isolation isolation = isolate(attempts);
                ConflictDetection conflicts = serializable ? detection(isolation) : ConflictDetection.NONE) {
            // It must not wait for a collection to move, since the move may be waiting for this transaction.
            MongoReader reader = reader(isolation.commands(), Duration.ZERO);
            return run(
                    work,
                    new MongoTransaction(
                            deployment.clock(),
                            isolation,
                            conflicts,
                            reader,
                            deployment.watch(),
                            new Sequences(steps),
                            () -> holdSchema(backup)));
        } finally {
            backup.release();
        }
    }

    private static <T> T run(Function<Transaction, T> work, MongoTransaction transaction) {
        try {
            T result = work.apply(transaction);
            transaction.commit();
            return result;
        } catch (RuntimeException failure) {
            if (!transaction.gaveWay()) {
                throw failure;
            }
            throw transaction.limitsLockWait() ? StoreErrors.contended() : new GaveWay();
        }
    }

    private Isolation isolate(Backoff.Attempts attempts) {
        return deployment.replicated()
                ? new ServerIsolation(deployment.records(), deployment.watch())
                : new JournalledIsolation(
                        steps, deployment.watch(), deployment.locks().open(), attempts);
    }

    private ConflictDetection detection(Isolation isolation) {
        return deployment.replicated()
                ? new ConflictMarkers(isolation.commands(), serializables.incrementAndGet())
                : new TableReadLocks(isolation, lockWaits);
    }

    private SchemaState holdSchema(MongoLock lock) {
        if (!deployment.replicated()) {
            throw Capability.TRANSACTIONS.refusal("a standalone " + MongoDeployment.SERVER + " server");
        }
        deployment.lockSchema(lock);
        StoredSchema schema = deployment.watch().fresh().await().schema();
        return new SchemaState(schema.catalog(), new CatalogEntries(steps).ledgers(schema.epoch()));
    }

    private MongoReader reader(Commands commands, Duration patience) {
        return new MongoReader(deployment.vertx(), deployment.watch(), commands, patience);
    }

    /** The attempt was undone in favour of another transaction. */
    private static final class GaveWay extends RuntimeException {
        private static final long serialVersionUID = 1L;

        GaveWay() {
            super(null, null, false, false);
        }
    }
}
