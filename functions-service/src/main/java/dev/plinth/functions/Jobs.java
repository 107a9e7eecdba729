package dev.plinth.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;

/** Webhooks, cron and workflows. */
public final class Jobs {
    private Jobs() {}

    public static Future<?> deploy(Bus bus, Settings settings, ScriptRunner scripts) {
        return bus.vertx().deployVerticle(new JobsVerticle(bus, settings, scripts));
    }
}
