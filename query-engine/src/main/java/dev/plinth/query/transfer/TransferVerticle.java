package dev.plinth.query.transfer;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.RecordStore;
import io.vertx.core.VerticleBase;

/** Serves import and export. */
public final class TransferVerticle extends VerticleBase {
    public TransferVerticle(Bus bus, Settings settings, RecordStore store) {}
}
