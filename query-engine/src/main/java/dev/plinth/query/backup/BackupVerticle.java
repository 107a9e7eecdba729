package dev.plinth.query.backup;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import io.vertx.core.VerticleBase;

public final class BackupVerticle extends VerticleBase {
    public BackupVerticle(
            Bus bus, Settings settings, RecordStore store, Transactions transactions, FieldCipher cipher) {}
}
