package dev.plinth.query.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.schema.Table;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;

/** What a search works with. Belongs to one verticle, as its reader does. */
public record Engine(Bus bus, Outbox outbox, Reader reader, ShardRouter router) {
    public Engine(Bus bus, Outbox outbox, Reader reader) {
        this(bus, outbox, reader, new ShardRouter(bus));
    }

    public Engine readingWith(Reader other) {
        return new Engine(bus, outbox, other, router);
    }

    Future<Indexes> indexes(Table table) {
        return Indexes.current(this, table);
    }

    KeyedSelect select(Table table) {
        return new KeyedSelect(reader, table);
    }
}
