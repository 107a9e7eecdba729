package dev.plinth.query.search;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import io.vertx.core.VerticleBase;

public final class SearchVerticle extends VerticleBase {
    public SearchVerticle(
            Bus bus, Settings settings, RecordStore store, Transactions transactions, FieldCipher cipher) {}
}
