package dev.plinth.query.write;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.RecordStore;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;

/** Opens write sessions. Safe to share between threads. */
public final class Transactions {
    private final Bus bus;
    private final RecordStore store;
    private final FieldCipher cipher;
    private final Limits limits;

    public Transactions(Bus bus, RecordStore store, FieldCipher cipher, Limits limits) {
        this.bus = bus;
        this.store = store;
        this.cipher = cipher;
        this.limits = limits;
    }

    /** Commits the work together with its events, or neither. Blocks. */
    public <T> T run(Function<WriteSession, T> work) {
        Set<String> systemTables = new HashSet<>();
        T result = store.transact(transaction -> {
            EventLog events = new EventLog(transaction);
            T outcome = work.apply(new WriteSession(
                    transaction, new RowStore(transaction, cipher, limits, events), new AccountWrites(bus)));
            events.flush();
            systemTables.addAll(events.systemTablesChanged());
            return outcome;
        });
        if (!systemTables.isEmpty()) {
            bus.publish(RecordsContract.SYSTEM_TABLES_WRITTEN, new RecordsContract.SystemTablesWritten(systemTables));
        }
        return result;
    }
}
