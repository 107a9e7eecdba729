package dev.plinth.query.write;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.RecordStore;
import java.util.Set;
import java.util.function.Function;

/** Opens write sessions. Safe to share between threads. */
public final class Transactions {
    private final Bus bus;
    private final RecordStore store;
    private final FieldCipher cipher;
    private final Limits limits;
    private final Runnable onEvents;

    /** @param onEvents runs after each commit that made events */
    public Transactions(Bus bus, RecordStore store, FieldCipher cipher, Limits limits, Runnable onEvents) {
        this.bus = bus;
        this.store = store;
        this.cipher = cipher;
        this.limits = limits;
        this.onEvents = onEvents;
    }

    /** Commits the work together with its events, or neither. Blocks. */
    public <T> T run(Function<WriteSession, T> work) {
        Committed<T> committed = store.transact(transaction -> {
            EventLog events = new EventLog(transaction, limits);
            T result = work.apply(new WriteSession(
                    transaction, new RowStore(transaction, cipher, limits, events), new AccountWrites(bus)));
            events.flush();
            return new Committed<>(result, events);
        });
        Set<String> systemTables = committed.events().systemTablesChanged();
        if (!systemTables.isEmpty()) {
            bus.publish(RecordsContract.SYSTEM_TABLES_WRITTEN, new RecordsContract.SystemTablesWritten(systemTables));
        }
        if (committed.events().hasAppended()) {
            onEvents.run();
        }
        return committed.result();
    }

    private record Committed<T>(T result, EventLog events) {}
}
