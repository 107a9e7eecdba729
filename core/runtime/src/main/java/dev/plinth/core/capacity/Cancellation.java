package dev.plinth.core.capacity;

import java.util.ArrayList;
import java.util.List;

/** Tells work that nobody waits for its result any more. Any thread may use it. */
public final class Cancellation {
    private final List<Runnable> listeners = new ArrayList<>(0);
    private volatile boolean cancelled;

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
