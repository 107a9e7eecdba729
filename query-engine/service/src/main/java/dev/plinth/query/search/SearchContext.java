package dev.plinth.query.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.schema.Table;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;

/** What a search works with. Belongs to one verticle, as its reader does. */
public record SearchContext(Bus bus, Outbox outbox, Reader reader, ShardRouter router) {
    public SearchContext(Bus bus, Outbox outbox, Reader reader) {
        this(bus, outbox, reader, new ShardRouter(bus));
    }

    public SearchContext readingWith(Reader other) {
        return new SearchContext(bus, outbox, other, router);
    }

    Future<TableIndexes> indexes(Table table) {
        return TableIndexes.current(this, table);
    }

    KeyedSelect select(Table table) {
        return new KeyedSelect(reader, table);
    }
}
