package dev.plinth.schema.change;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.store.schema.SchemaStore;
import java.util.concurrent.atomic.AtomicReference;

/** This node's newest catalog. Safe to share between threads. */
public final class CatalogCache {
    private final Bus bus;
    private final SchemaStore store;
    private final AtomicReference<Catalog> newest = new AtomicReference<>(Catalog.EMPTY);

    public CatalogCache(Bus bus, SchemaStore store) {
        this.bus = bus;
        this.store = store;
    }

    public Catalog current() {
        return requireNonNull(newest.get());
    }

    /** Asks the database. Blocks. */
    public Catalog refresh() {
        accept(store.load(current()));
        return current();
    }

    /** Takes a committed catalog, and announces it if it is news. */
    void accept(Catalog catalog) {
        Catalog known =
                newest.getAndAccumulate(catalog, (old, offered) -> offered.version() > old.version() ? offered : old);
        if (catalog.version() > requireNonNull(known).version()) {
            bus.publish(CatalogContract.CHANGED, new CatalogContract.Changed(catalog.version()));
        }
    }
}
