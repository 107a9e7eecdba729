package dev.plinth.schema.change;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.schema.Catalog;
import dev.plinth.store.schema.SchemaStore;
import java.time.Clock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs schema changes, one at a time across all nodes. */
public final class SchemaChangeRunner {
    private final SchemaStore store;
    private final CatalogCache catalogs;
    private final TriggerInitializer triggers;
    private final DroppedScripts scripts;
    private final Clock clock;

    /** The database's lock is the one that counts; this one keeps those who wait from each holding a connection. */
    private final Lock localLock = new ReentrantLock(true);

    public SchemaChangeRunner(
            SchemaStore store,
            CatalogCache catalogs,
            TriggerInitializer triggers,
            DroppedScripts scripts,
            Clock clock) {
        this.store = store;
        this.catalogs = catalogs;
        this.triggers = triggers;
        this.scripts = scripts;
        this.clock = clock;
    }

    private record Outcome<T>(T result, Catalog before, Catalog after) {
        DroppedScripts.Drop drop() {
            return DroppedScripts.Drop.between(before, after);
        }
    }

    /** Blocks. The work may run more than once, and is announced once it has committed. */
    public <T> T run(Function<SchemaChange, T> work) {
        localLock.lock();
        try {
            Outcome<T> outcome = commit(work);
            scripts.remove(outcome.drop());
            return outcome.result();
        } finally {
            localLock.unlock();
        }
    }

    /** Blocks. No query engine runs yet, so the caller removes the scripts of what it has dropped. */
    public DroppedScripts.Drop runAtStart(Consumer<SchemaChange> work) {
        return commit(change -> {
                    work.accept(change);
                    return Nothing.NOTHING;
                })
                .drop();
    }

    private <T> Outcome<T> commit(Function<SchemaChange, T> work) {
        Outcome<T> outcome = store.change(transaction -> {
            Catalog before = transaction.load(catalogs.current());
            SchemaChange change = new SchemaChange(transaction, triggers, scripts, clock, before);
            T result = work.apply(change);
            return new Outcome<>(result, before, change.catalog());
        });
        catalogs.accept(outcome.after());
        return outcome;
    }
}
