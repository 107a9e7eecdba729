package dev.plinth.functions.agenda;

import dev.plinth.core.settings.Settings;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/**
 * Keeps cron scripts and workflows to half of the script processes, since each may hold one for minutes while requests
 * wait for the rest. The agendas bound how many wait here.
 */
public final class ScriptShare {
    private final Semaphore places;

    public ScriptShare(Settings settings) {
        this.places = new Semaphore(Math.max(1, settings.integer("SCRIPT_PROCESSES", 4, 1, 256) / 2), true);
    }

    /** Blocks until there is a place. */
    public <T> T within(Supplier<T> work) {
        places.acquireUninterruptibly();
        try {
            return work.get();
        } finally {
            places.release();
        }
    }
}
