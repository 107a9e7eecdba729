package dev.plinth.schema.change;

import dev.plinth.store.schema.SchemaStore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/** Runs schema changes, one at a time across all nodes. */
public final class Changes {
    private final SchemaStore store;
    private final CatalogKeeper keeper;
    private final TriggerArming triggers;

    /** The database's lock is the one that counts; this one keeps those who wait from each holding a connection. */
    private final Lock turn = new ReentrantLock(true);

    public Changes(SchemaStore store, CatalogKeeper keeper, TriggerArming triggers) {
        this.store = store;
        this.keeper = keeper;
        this.triggers = triggers;
    }

    private record Outcome<T>(T result, Change change) {}

    /** Blocks. The work may run more than once, and is announced once it has committed. */
    public <T> T run(Function<Change, T> work) {
        turn.lock();
        try {
            Outcome<T> outcome = store.change(transaction -> {
                Change change = new Change(transaction, triggers, transaction.load(keeper.current()));
                return new Outcome<>(work.apply(change), change);
            });
            keeper.accept(outcome.change().catalog());
            return outcome.result();
        } finally {
            turn.unlock();
        }
    }
}
