package dev.plinth.functions.runtime;

import dev.plinth.functions.sandbox.SessionResources;
import dev.plinth.functions.script.Invocation;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** One run of a script, as the parts of its {@code ctx} see it. It belongs to the run's thread. */
public final class ScriptRun {
    private final Invocation invocation;
    private final HostAccess host;
    private final SessionResources session;
    private final Map<Class<?>, Object> states = new HashMap<>();

    ScriptRun(Invocation invocation, HostAccess host, SessionResources session) {
        this.invocation = invocation;
        this.host = host;
        this.session = session;
    }

    public Invocation invocation() {
        return invocation;
    }

    public HostAccess host() {
        return host;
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
