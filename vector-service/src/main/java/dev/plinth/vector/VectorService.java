package dev.plinth.vector;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;

/** Vector and keyword indexes. */
public final class VectorService {
    private VectorService() {}

    public static Future<?> deploy(Bus bus, Settings settings) {
        return Future.succeededFuture();
    }
}
