package dev.plinth.core.telemetry;

import io.vertx.core.internal.VertxBootstrap;
import io.vertx.core.spi.VertxMetricsFactory;
import io.vertx.core.spi.VertxServiceProvider;
import io.vertx.core.spi.context.storage.ContextLocal;

/** Gives every Vert.x instance its {@link Telemetry}, and every context a place for a {@link Trace}, as it is built. */
public final class VertxHooks implements VertxServiceProvider {
    static final ContextLocal<Trace> TRACE = ContextLocal.registerLocal(Trace.class);
    static final ContextLocal<String> SPAN = ContextLocal.registerLocal(String.class);

    @Override
    public void init(VertxBootstrap bootstrap) {
        VertxMetricsFactory factory = _ -> new Telemetry();
        factory.init(bootstrap);
    }
}
