package dev.plinth.store.mongo.records;

import static java.util.Objects.requireNonNullElse;

import com.mongodb.client.model.WriteModel;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Backoff;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mongo.catalog.ControlDocument;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.claim.MongoLock;
import dev.plinth.store.mongo.claim.MongoLocks;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Emulates a transaction on a standalone server. A writer locks each table that it writes, and notes each write in the
 * {@link UndoLog} before making it. Releasing the lock is the commit. Readers are not blocked.
 */
final class JournalledIsolation implements Isolation {
    /** The lock under which a document was inserted. */
    private static final String MADE = "%made";

    private static final Logger log = LoggerFactory.getLogger(JournalledIsolation.class);
    private static final Duration SHORTEST_WAIT = Duration.ofMillis(200);

    private final Commands commands;
    private final SchemaWatch watch;
    private final MongoLock lock;
    private final UndoLog undo;
    private final Backoff.Attempts attempts;
    private final long started = System.nanoTime();
    private @Nullable Duration lockWaitLimit;
    private boolean written;

    /** Whether a write may still be on its way to the server, so that undoing now could come too early. */
    private boolean inDoubt;

    JournalledIsolation(Commands commands, SchemaWatch watch, MongoLock lock, Backoff.Attempts attempts) {
        this.commands = commands;
        this.watch = watch;
        this.lock = lock;
        this.undo = new UndoLog(commands, lock);
        this.attempts = attempts;
    }

    @Override
    public void limitLockWait(Duration longest) {
        lockWaitLimit = longest;
    }

    @Override
    public Commands commands() {
        return commands;
    }

    @Override
    public SchemaWatch.Observation enter(String collection) {
        if (!lock.take(collection, longestWait())) {
            throw StoreErrors.contended();
        }
        return watch.fresh().await();
    }

    /** The table is held already. */
    @Override
    public void lock(String collection, List<Document> documents) {}

    /**
     * Whoever deletes a row must first take the tables that refer to it, so only a row whose insert may yet be undone
     * needs waiting for. Once that writer has gone, the row is looked for again.
     */
    @Override
    public int pin(String collection, Document filter) {
        List<Document> found = commands.find(collection, filter, Queries.keeping(List.of(MADE)));
        Set<Object> makers = found.stream()
                .map(row -> row.get(MADE))
                .filter(maker -> maker != null && !maker.equals(lock.id()))
                .collect(Collectors.toSet());
        if (makers.isEmpty()) {
            return found.size();
        }
        if (!MongoLocks.POLLING
                .within(longestWait())
                .until(() -> !commands.exists(MongoLock.COLLECTION, Queries.in(MongoNames.ID, makers)))) {
            throw StoreErrors.contended();
        }
        return commands.find(collection, Queries.same(found), Queries.keeping(List.of()))
                .size();
    }

    @Override
    public void insert(String collection, List<Document> documents) {
        documents.forEach(document -> document.put(MADE, lock.id()));
        write(() -> undo.noteInserts(collection, documents));
        write(() -> commands.insert(collection, documents));
    }

    @Override
    public void change(String collection, List<Document> before, List<? extends WriteModel<Document>> writes) {
        noteOriginals(collection, before);
        write(() -> commands.write(collection, writes));
    }

    @Override
    public void changeMatching(String collection, Document filter, WriteModel<Document> change) {
        commands.scan(collection, filter, page -> noteOriginals(collection, page));
        write(() -> commands.write(collection, List.of(change)));
    }

    @Override
    public void append(Document outboxEntry) {
        if (lock.isEmpty()) {
            // The entry is hidden only while the lock exists, and a lock must hold something.
            enter(lock.id().toHexString());
        }
        write(() -> commands.insert(MongoOutbox.WAITING, List.of(outboxEntry.append(MongoOutbox.WRITER, lock.id()))));
    }

    /** A change locks its tables as any writer does. */
    @Override
    public boolean yieldsTo(ControlDocument control, String collection) {
        return false;
    }

    @Override
    public void commit() {
        lock.release();
        if (written) {
            quietly(undo::forget);
        }
    }

    /** What cannot be undone now is left to {@link MongoLocks}, with its tables still held. */
    @Override
    public void close() {
        if (!lock.isEmpty() && !inDoubt) {
            quietly(() -> {
                if (written) {
                    undo.undo();
                }
                commit();
            });
        }
        lock.abandon();
    }

    /**
     * A transaction that already holds a table may be in a deadlock, so it waits only briefly. The more it has written,
     * the longer it waits.
     */
    private Duration longestWait() {
        if (lock.isEmpty()) {
            return requireNonNullElse(lockWaitLimit, attempts.timeLeft());
        }
        long shortest = SHORTEST_WAIT.toNanos() + System.nanoTime() - started;
        return Duration.ofNanos(ThreadLocalRandom.current().nextLong(shortest, 3 * shortest));
    }

    private void noteOriginals(String collection, List<Document> before) {
        write(() -> undo.noteOriginals(
                collection,
                before.stream().filter(row -> !lock.id().equals(row.get(MADE))).toList()));
    }

    private void write(Runnable command) {
        lock.confirm();
        written = true;
        try {
            command.run();
        } catch (PlinthException refusal) {
            inDoubt |= refusal.code() == ErrorCode.UNAVAILABLE;
            throw refusal;
        }
    }

    private static void quietly(Runnable tidying) {
        try {
            tidying.run();
        } catch (RuntimeException failure) {
            log.warn(
                    "The end of a write is left for later: {}",
                    PlinthException.from(failure).getMessage());
        }
    }
}
