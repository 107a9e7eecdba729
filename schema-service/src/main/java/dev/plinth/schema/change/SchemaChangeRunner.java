package dev.plinth.schema.change;

import dev.plinth.store.schema.SchemaStore;
import java.time.Clock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/** Runs schema changes, one at a time across all nodes. */
public final class SchemaChangeRunner {
    private final SchemaStore store;
    private final CatalogCache catalogs;
    private final TriggerInitializer triggers;
    private final Clock clock;

    /** The database's lock is the one that counts; this one keeps those who wait from each holding a connection. */
    private final Lock localLock = new ReentrantLock(true);

    public SchemaChangeRunner(SchemaStore store, CatalogCache catalogs, TriggerInitializer triggers, Clock clock) {
        this.store = store;
        this.catalogs = catalogs;
        this.triggers = triggers;
        this.clock = clock;
    }

    private record Outcome<T>(T result, SchemaChange change) {}

    /** Blocks. The work may run more than once, and is announced once it has committed. */
    public <T> T run(Function<SchemaChange, T> work) {
        localLock.lock();
        try {
            Outcome<T> outcome = store.change(transaction -> {
                SchemaChange change =
                        new SchemaChange(transaction, triggers, clock, transaction.load(catalogs.current()));
                return new Outcome<>(work.apply(change), change);
            });
            catalogs.accept(outcome.change().catalog());
            return outcome.result();
        } finally {
            localLock.unlock();
        }
    }
}
