package dev.plinth.query.write;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.RecordStore;
import dev.plinth.store.TableUse;
import dev.plinth.store.write.IsolationLevel;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/** Opens write sessions, and repeats those that lose a conflict. Safe to share between threads. */
public final class Transactions {
    private static final Backoff RETRY =
            Backoff.doubling(Duration.ofMillis(1), Duration.ofMillis(250)).withJitter(1);
    private static final int FEWEST_ATTEMPTS = 5;

    /** On a store that cannot keep other writers out, a retry can lose again to each newcomer. */
    private static final int FEWEST_SERIALIZABLE_ATTEMPTS = 12;

    private static final Duration KEEP_TRYING = Duration.ofSeconds(10);

    /** After so many lost conflicts, a serializable transaction keeps other writers out of its tables. */
    private static final int OPTIMISTIC_ATTEMPTS = 2;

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

    /** Commits the work together with its events, or neither. The work must bear repeating. Blocks. */
    public <T> T run(Function<WriteSession, T> work) {
        return run(HookNesting.NONE, TableUse.ANY_WRITE, false, work);
    }

    /** @param serializable whether to begin so; it also becomes so when a hook needs that */
    public <T> T run(HookNesting nesting, TableUse tables, boolean serializable, Function<WriteSession, T> work) {
        Deadline giveUp = Deadline.in(KEEP_TRYING);
        Set<TableName> written = new HashSet<>();
        IsolationLevel level = serializable ? IsolationLevel.SERIALIZABLE : IsolationLevel.READ_COMMITTED;
        for (int number = 1; ; ) {
            TransactionAttempt attempt = new TransactionAttempt(number, level);
            Supplier<T> once = () -> run(nesting, tables, attempt, work);
            try {
                return attempt.isFirst()
                        ? once.get()
                        : retries.inTurn(tables.tables().isEmpty() ? Set.copyOf(written) : tables.tables(), once);
            } catch (PlinthException refusal) {
                if (attempt.needsSerializable()) {
                    level = IsolationLevel.SERIALIZABLE;
                    continue;
                }
                int fewest = level.serializable() ? FEWEST_SERIALIZABLE_ATTEMPTS : FEWEST_ATTEMPTS;
                if (refusal.code() != ErrorCode.CONTENDED || (number >= fewest && giveUp.hasPassed())) {
                    throw refusal;
                }
                written.addAll(attempt.tablesWritten());
                if (level.serializable() && number >= OPTIMISTIC_ATTEMPTS) {
                    level = new IsolationLevel(true, Set.copyOf(written));
                }
                RETRY.pause(number++);
            }
        }
    }

    /** With no retry. It also fails with {@code CONTENDED} if a hook needs it to be serializable. */
    public <T> T runOnce(HookNesting nesting, TableUse tables, Function<WriteSession, T> work) {
        return run(nesting, tables, new TransactionAttempt(1, IsolationLevel.READ_COMMITTED), work);
    }

    private <T> T run(
            HookNesting nesting, TableUse tables, TransactionAttempt attempt, Function<WriteSession, T> work) {
        HookSet hookSet = hooks.current();
        Set<String> systemTables = new HashSet<>();
        Committed<T> committed = store.transact(tables, attempt.level(), transaction -> {
            if (attempt.level().serializable()) {
                attempt.expectDeadlocks(transaction);
            }
            try (WriteMemory memory = new WriteMemory(budget)) {
                EventLog events = new EventLog(transaction, limits, memory);
                SessionParts parts = new SessionParts(
                        transaction,
                        attempt,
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
