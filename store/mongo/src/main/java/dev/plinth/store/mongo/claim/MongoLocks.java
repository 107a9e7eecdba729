package dev.plinth.store.mongo.claim;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Backoff;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends heartbeats for this node's locks, and recovers any lock that has had none for a whole term: its work is
 * finished or undone, and then its names are released. Each node measures the term by its own clock, so clocks need not
 * agree.
 */
public final class MongoLocks {
    /** For waits that MongoDB cannot be asked to make, such as for a lock. */
    public static final Backoff POLLING =
            Backoff.doubling(Duration.ofMillis(2), Duration.ofMillis(100)).withJitter(0.5);

    /** The name that a schema change or a backup holds. No collection has it. */
    public static final String SCHEMA = "%schema";

    static final Duration TERM = Duration.ofSeconds(10);

    private static final Logger log = LoggerFactory.getLogger(MongoLocks.class);
    private static final Duration INTERVAL = Duration.ofSeconds(1);

    private final Commands commands;
    private final Commands durable;
    private final Consumer<MongoLock> recovery;
    private final Set<MongoLock> own = ConcurrentHashMap.newKeySet();
    private final Map<String, Semaphore> turns = new ConcurrentHashMap<>();
    private final Worker worker;

    /** When each lock was first seen as it now is. */
    private Map<Document, Long> seenAt = Map.of();

    /** @param recovery must be safe to run again after it was interrupted at any point */
    public MongoLocks(Vertx vertx, Commands commands, Commands durable, Consumer<MongoLock> recovery) {
        this.commands = commands;
        this.durable = durable;
        this.recovery = recovery;
        this.worker = Worker.essential(vertx, "claims");
    }

    /** Blocks until every existing lock has had a heartbeat, or has been recovered. */
    public void start() {
        worker.start(this::step);
        List<Document> found = all();
        POLLING.within(TERM.multipliedBy(2))
                .until(() -> found.isEmpty()
                        || all().stream()
                                .noneMatch(lock -> found.contains(lock)
                                        || own.stream()
                                                .anyMatch(
                                                        adopted -> adopted.id().equals(lock.get(MongoNames.ID)))));
    }

    /** Holds nothing yet. */
    public MongoLock open() {
        return new MongoLock(this, new ObjectId());
    }

    /** The ids of the locks that are there now. */
    public Future<List<Object>> ids() {
        return commands.matching(MongoLock.COLLECTION, new Document(), Queries.keeping(List.of()))
                .map(Queries::ids);
    }

    public void stop() {
        worker.stop();
    }

    Commands commands() {
        return commands;
    }

    Commands durable() {
        return durable;
    }

    Semaphore turn(String name) {
        return turns.computeIfAbsent(name, _ -> new Semaphore(1, true));
    }

    void keep(MongoLock lock) {
        own.add(lock);
    }

    void forget(MongoLock lock) {
        own.remove(lock);
    }

    private Duration step() {
        own.stream().filter(lock -> lock.isOlderThan(INTERVAL)).forEach(MongoLock::beat);
        Map<Document, Long> earlier = seenAt;
        // No node can send a heartbeat while the database is unreachable, so that time does not count.
        seenAt = Map.of();
        long asked = System.nanoTime();
        Map<Document, Long> seen = new HashMap<>();
        for (Document lock : all()) {
            long since = earlier.getOrDefault(lock, System.nanoTime());
            seen.put(lock, since);
            if (asked - since > TERM.toNanos()) {
                recover(lock);
            }
        }
        seenAt = seen;
        return INTERVAL;
    }

    private void recover(Document lapsed) {
        MongoLock lock = new MongoLock(this, lapsed.getObjectId(MongoNames.ID));
        if (!lock.adopt(lapsed)) {
            return;
        }
        Thread.ofVirtual().name("recovery").start(() -> {
            try {
                recovery.accept(lock);
                lock.release();
                log.warn("Recovered the work that a server left unfinished on {}", lapsed.get(MongoLock.HOLDS));
            } catch (RuntimeException | Error failure) {
                lock.abandon();
                log.warn(
                        "Will try again to recover unfinished work: {}",
                        PlinthException.from(failure).getMessage());
            }
        });
    }

    private List<Document> all() {
        return commands.find(MongoLock.COLLECTION, new Document());
    }
}
