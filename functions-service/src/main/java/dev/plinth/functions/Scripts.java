package dev.plinth.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;

/** Hooks, custom routes and extensions. */
public final class Scripts {
    private Scripts() {}

    public static Future<?> deploy(Bus bus, Settings settings) {
        return Future.succeededFuture();
    }
}
