package dev.plinth.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.extension.ExtensionsVerticle;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;

/** Hooks, custom routes and extensions. */
public final class Scripts {
    private Scripts() {}

    /** Gives the runner, for the other things that are written in JavaScript. */
    public static Future<ScriptRunner> deploy(Bus bus, Settings settings) {
        ScriptsVerticle scripts = new ScriptsVerticle(bus, settings);
        return bus.vertx()
                .deployVerticle(scripts)
                .compose(_ -> bus.vertx().deployVerticle(new ExtensionsVerticle(bus, settings, scripts.runner())))
                .map(_ -> scripts.runner());
    }
}
