package dev.plinth.store.mongo.claim;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Backoff;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.bson.Document;
import org.bson.types.ObjectId;

/**
 * A lock on some names, such as those of tables. It is one document, and a unique index keeps two locks from holding
 * the same name. Deleting it releases all its names at once. Its node sends heartbeats while it is in use; {@link
 * MongoLocks} recovers it when they stop. Every method blocks.
 */
public final class MongoLock {
    public static final String COLLECTION = MongoNames.STORE + "claims";
    public static final String HOLDS = "holds";

    static final String OWNER = "owner";
    static final String BEAT = "beat";

    private final MongoLocks locks;
    private final ObjectId id;
    private final ObjectId owner = new ObjectId();
    private final Set<String> names = new HashSet<>();
    private final List<Semaphore> turns = new ArrayList<>();
    private volatile long confirmedAt;

    MongoLock(MongoLocks locks, ObjectId id) {
        this.locks = locks;
        this.id = id;
    }

    public ObjectId id() {
        return id;
    }

    public boolean holds(String name) {
        return names.contains(name);
    }

    public boolean isEmpty() {
        return names.isEmpty();
    }

    /**
     * Whether the name was locked in time. The waiters of one node queue in memory, and only the first polls the
     * database.
     */
    public boolean take(String name, Duration longest) {
        if (holds(name)) {
            return true;
        }
        Backoff.Attempts attempts = MongoLocks.POLLING.within(longest);
        Semaphore turn = locks.turn(name);
        if (!acquire(turn, longest)) {
            return false;
        }
        try {
            return attempts.until(() -> tryToTake(name));
        } finally {
            if (holds(name)) {
                turns.add(turn);
            } else {
                turn.release();
            }
        }
    }

    /** Call before each write that the lock protects. Throws if this node was silent for so long that it has lost it. */
    public void confirm() {
        if (!isEmpty() && isOlderThan(MongoLocks.TERM.dividedBy(3)) && !beat()) {
            throw lost();
        }
    }

    /** Durably. Throws if the lock was lost, in which case its work is being undone. */
    public void release() {
        try {
            if (!isEmpty() && locks.durable().delete(COLLECTION, owned()) == 0) {
                throw lost();
            }
        } finally {
            abandon();
        }
    }

    /** Stops the heartbeats, so that whatever the lock still holds is recovered as after a crash. */
    public void abandon() {
        locks.forget(this);
        names.clear();
        turns.forEach(Semaphore::release);
        turns.clear();
    }

    /** Takes over an expired lock, unless it has had a heartbeat or been taken over since it was read. */
    boolean adopt(Document seen) {
        confirmedAt = System.nanoTime();
        Document unchanged = Queries.byId(id).append(OWNER, seen.get(OWNER)).append(BEAT, seen.get(BEAT));
        if (!locks.durable().updateOne(COLLECTION, unchanged, Queries.set(OWNER, owner))) {
            return false;
        }
        names.addAll(seen.getList(HOLDS, String.class));
        locks.keep(this);
        return true;
    }

    boolean isOlderThan(Duration age) {
        return System.nanoTime() - confirmedAt > age.toNanos();
    }

    boolean beat() {
        long sent = System.nanoTime();
        boolean kept = locks.commands().updateOne(COLLECTION, owned(), new Document("$inc", new Document(BEAT, 1L)));
        if (kept) {
            confirmedAt = sent;
        }
        return kept;
    }

    private boolean tryToTake(String name) {
        try {
            if (isEmpty()) {
                confirmedAt = System.nanoTime();
                locks.commands()
                        .insert(COLLECTION, List.of(owned().append(BEAT, 0L).append(HOLDS, List.of(name))));
                locks.keep(this);
            } else if (!locks.commands()
                    .updateOne(COLLECTION, owned(), new Document("$addToSet", new Document(HOLDS, name)))) {
                throw lost();
            }
            return names.add(name);
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
                throw refusal;
            }
            return false;
        }
    }

    private Document owned() {
        return Queries.byId(id).append(OWNER, owner);
    }

    private static boolean acquire(Semaphore turn, Duration longest) {
        try {
            return turn.tryAcquire(longest.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private static PlinthException lost() {
        return ErrorCode.UNAVAILABLE.because(
                "This server was out of touch with the database for too long, and the work was undone. Try again.");
    }
}
