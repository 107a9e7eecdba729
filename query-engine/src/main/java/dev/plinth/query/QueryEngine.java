package dev.plinth.query;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.RecordStore;
import io.vertx.core.Future;

/** Rules, planning and execution of every read and write. */
public final class QueryEngine {
    private QueryEngine() {}

    /** @param instances one for each event loop */
    public static Future<?> deploy(Bus bus, Settings settings, RecordStore store, int instances) {
        return Future.succeededFuture();
    }
}
