package dev.plinth.functions;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.extension.ExtensionsVerticle;
import dev.plinth.functions.secret.SecretsVerticle;
import io.vertx.core.Future;
import io.vertx.core.Vertx;

/** Hooks, custom routes, extensions, webhooks, cron and workflows. */
public final class FunctionsService {
    private FunctionsService() {}

    /** A replica runs no webhooks, cron or workflows, since they write. */
    public static Future<?> deploy(Bus bus, Settings settings) {
        Vertx vertx = bus.vertx();
        return vertx.deployVerticle(new ScriptsVerticle(
                bus,
                settings,
                scripts -> vertx.deployVerticle(new SecretsVerticle(bus, settings))
                        .compose(_ -> vertx.deployVerticle(new ExtensionsVerticle(bus, settings, scripts)))
                        .compose(_ -> Replica.isMaster(settings)
                                ? vertx.deployVerticle(new JobsVerticle(bus, settings, scripts))
                                : Future.succeededFuture())));
    }
}
