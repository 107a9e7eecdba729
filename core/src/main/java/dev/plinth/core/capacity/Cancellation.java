package dev.plinth.core.capacity;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Tells work that nobody waits for its result any more. Any thread may use it. */
public final class Cancellation {
    private final List<Runnable> listeners = new ArrayList<>(0);
    private final long id;
    private volatile boolean cancelled;

    public Cancellation() {
        this(ThreadLocalRandom.current().nextLong());
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    private Cancellation(long id) {
        this.id = id;
    }

    /** What a call to another process carries, and what the hint that cancels its copy there names. */
    @JsonValue
    public long id() {
        return id;
    }

    public boolean isCancelled() {
        return cancelled;
    }

    public void cancel() {
        List<Runnable> told;
        synchronized (this) {
            cancelled = true;
            told = List.copyOf(listeners);
            listeners.clear();
        }
        told.forEach(Runnable::run);
    }

    /** The listener runs once, on the thread that cancels, or at once if that has happened. */
    public void onCancel(Runnable listener) {
        synchronized (this) {
            if (!cancelled) {
                listeners.add(listener);
                return;
            }
        }
        listener.run();
    }

    public synchronized void forget(Runnable listener) {
        listeners.remove(listener);
    }
}
