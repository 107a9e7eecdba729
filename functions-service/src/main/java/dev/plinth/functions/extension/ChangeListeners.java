package dev.plinth.functions.extension;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.RowImage;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.events.ChangeHandler;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.functions.api.RecordChange;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Hands one extension's listeners the changes of their tables. */
final class ChangeListeners implements ChangeHandler {
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final FieldCipher cipher;
    private final Limits limits;
    private final Clock clock;

    private record Listener(String database, String table, Consumer<RecordChange> consumer) {
        Optional<Long> tableId(Catalog catalog) {
            return catalog.findDefinition(database, table).map(TableDefinition::id);
        }
    }

    private record ListenedChange(String id, String action, JsonNode record) implements RecordChange {}

    ChangeListeners(FieldCipher cipher, Limits limits, Clock clock) {
        this.clock = clock;
        this.cipher = cipher;
        this.limits = limits;
    }

    void add(String database, String table, Consumer<RecordChange> consumer) {
        listeners.add(new Listener(database, table, consumer));
    }

    boolean isEmpty() {
        return listeners.isEmpty();
    }

    @Override
    public Set<Long> tables(Catalog catalog) {
        return listeners.stream()
                .flatMap(listener -> listener.tableId(catalog).stream())
                .collect(Collectors.toSet());
    }

    /** From the oldest event that is kept, so that a table's first writes are not missed while the table is not yet followed. */
    @Override
    public Optional<Long> start(Catalog catalog, long tableId) {
        return Optional.of(0L);
    }

    @Override
    public List<Write> handle(Catalog catalog, Table table, List<Change> changes) {
        Access admin = new Access(catalog, new Caller.Service(), limits, clock.instant()).unrestricted();
        SubscriberFilter filter = SubscriberFilter.of(admin, table, SubscriptionTarget.EVERYTHING);
        List<Listener> interested = listeners.stream()
                .filter(listener -> listener.tableId(catalog).equals(Optional.of(table.id())))
                .toList();
        for (Change change : changes) {
            Worker.progress();
            VisibleChange visible = filter.judge(change, RowImage.Relations.NEVER_ASKED);
            interested.forEach(listener -> listener.consumer()
                    .accept(new ListenedChange(change.id(), visible.action(), visible.record(change, cipher))));
        }
        return List.of();
    }
}
