package dev.plinth.query.write;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.RecordStore;
import dev.plinth.store.TableUse;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;

/** Opens write sessions. Safe to share between threads. */
public final class Transactions {
    private final Bus bus;
    private final RecordStore store;
    private final FieldCipher cipher;
    private final Limits limits;
    private final Hooks hooks;
    private final Runnable onEvents;
    private final WriteMemory.Budget budget;
    private final ConflictRetryQueue retries = new ConflictRetryQueue();

    /** @param onEvents runs after each commit that made events */
    public Transactions(Bus bus, RecordStore store, FieldCipher cipher, Limits limits, Hooks hooks, Runnable onEvents) {
        this.bus = bus;
        this.store = store;
        this.cipher = cipher;
        this.limits = limits;
        this.hooks = hooks;
        this.onEvents = onEvents;
        this.budget = new WriteMemory.Budget(limits.writeMemory());
    }

    public Hooks hooks() {
        return hooks;
    }

    public ConflictRetryQueue retries() {
        return retries;
    }

    /** Commits the work together with its events, or neither. Blocks. */
    public <T> T run(Function<WriteSession, T> work) {
        return run(HookNesting.NONE, TableUse.ANY_WRITE, work);
    }

    public <T> T run(HookNesting nesting, TableUse tables, Function<WriteSession, T> work) {
        HookSet hookSet = hooks.current();
        Set<String> systemTables = new HashSet<>();
        Committed<T> committed = store.transact(tables, transaction -> {
            try (WriteMemory memory = new WriteMemory(budget)) {
                EventLog events = new EventLog(transaction, limits, memory);
                SessionParts parts = new SessionParts(
                        transaction,
                        new RowStore(new RowLocks(transaction, limits, memory), cipher, events),
                        events,
                        new AccountWrites(bus),
                        new AccountAudit(),
                        new ScriptWrites(bus),
                        cipher,
                        hooks,
                        hookSet,
                        systemTables);
                T result = work.apply(new WriteSession(parts, nesting));
                events.flush();
                return new Committed<>(result, events, parts.audit());
            }
        });
        systemTables.addAll(committed.events().systemTablesChanged());
        announce(systemTables);
        if (committed.events().hasAppended()) {
            onEvents.run();
        }
        committed.audit().report(bus);
        return committed.result();
    }

    private void announce(Set<String> systemTables) {
        if (systemTables.contains(HookDefinition.TABLE)) {
            hooks.forget();
        }
        if (!systemTables.isEmpty()) {
            bus.publish(RecordsContract.SYSTEM_TABLES_WRITTEN, new RecordsContract.SystemTablesWritten(systemTables));
        }
    }

    private record Committed<T>(T result, EventLog events, AccountAudit audit) {}
}
