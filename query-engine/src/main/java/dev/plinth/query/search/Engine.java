package dev.plinth.query.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.schema.Table;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.read.Presenter;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;

/** What a search works with. Belongs to one verticle, as its reader does. */
public record Engine(Bus bus, Outbox outbox, Reader reader, Presenter presenter, ShardRouter router) {
    public Engine(Bus bus, Outbox outbox, Reader reader, Presenter presenter) {
        this(bus, outbox, reader, presenter, new ShardRouter(bus));
    }

    Future<Indexes> indexes(Table table) {
        return Indexes.current(this, table);
    }

    KeyedSelect select(Table table) {
        return new KeyedSelect(reader, table);
    }
}
