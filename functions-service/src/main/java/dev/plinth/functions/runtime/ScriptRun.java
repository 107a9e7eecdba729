package dev.plinth.functions.runtime;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.functions.sandbox.SessionResources;
import dev.plinth.functions.script.Invocation;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of a script, as the parts of its {@code ctx} see it. It belongs to the run's thread. */
public final class ScriptRun {
    private final Invocation invocation;
    private final HostAccess host;
    private final SessionResources session;
    private final Map<Class<?>, Object> states = new HashMap<>();
    private volatile @Nullable JoinedAccess transaction;

    ScriptRun(Invocation invocation, HostAccess host, SessionResources session) {
        this.invocation = invocation;
        this.host = host;
        this.session = session;
    }

    public Invocation invocation() {
        return invocation;
    }

    /** While a {@code ctx.db.transaction} is open, it leads into that. */
    public HostAccess host() {
        return requireNonNullElse(transaction, host);
    }

    /** Any thread may call it, with null when the transaction has ended. */
    void enter(@Nullable JoinedAccess attempt) {
        transaction = attempt;
    }

    /** Its streams, its memory, and word of its end. */
    public SessionResources session() {
        return session;
    }

    /** What a part keeps for this run, made at its first call. */
    public <T> T state(Class<T> type, Supplier<T> initial) {
        return type.cast(states.computeIfAbsent(type, _ -> initial.get()));
    }
}
