package dev.plinth.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;

/** Webhooks, cron and workflows. */
public final class Jobs {
    private Jobs() {}

    public static Future<?> deploy(Bus bus, Settings settings) {
        return Future.succeededFuture();
    }
}
