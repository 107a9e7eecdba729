package dev.plinth.core.telemetry;

import io.vertx.core.internal.VertxBootstrap;
import io.vertx.core.spi.VertxServiceProvider;
import io.vertx.core.spi.context.storage.ContextLocal;

/** Reserves the place of a {@link Trace} in every context, which Vert.x allows only before an instance is built. */
public final class TraceSlot implements VertxServiceProvider {
    static final ContextLocal<Trace> KEY = ContextLocal.registerLocal(Trace.class);

    @Override
    public void init(VertxBootstrap bootstrap) {
        // Loading this class has done it.
    }
}
