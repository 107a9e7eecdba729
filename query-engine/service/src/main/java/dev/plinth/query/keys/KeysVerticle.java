package dev.plinth.query.keys;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Tells the state of the encryption key, and on a master that has one takes part in its rotation. */
public final class KeysVerticle extends VerticleBase {
    private static final int MOST_UNDER_WAY = 16;

    private final Bus bus;
    private final Settings settings;
    private final RecordStore store;
    private final FieldCipher cipher;
    /** Null where this node takes no part in rotations. */
    private final @Nullable RedisLink redis;

    private final Worker worker;

    public KeysVerticle(Bus bus, Settings settings, RecordStore store) {
        this.bus = bus;
        this.settings = settings;
        this.store = store;
        this.cipher = FieldCipher.from(settings);

        this.worker = new Worker(bus.vertx(), "key rotation");
        this.redis = cipher.hasKey() && Replica.isMaster(settings) ? new RedisLink(bus.vertx(), settings, 1) : null;
    }

    @Override
    public Future<?> start() {
        CatalogFollower catalog = new CatalogFollower(bus);
        Procedures procedures = new Procedures(vertx, "reads of the keys' state", MOST_UNDER_WAY);
        Reader reader = store.openCommittedReader();
        KeyRotation rotation = new KeyRotation(bus.clock(), settings, store, reader);
        Future<?> following = catalog.start();
        if (redis != null) {
            Resealer resealer = new Resealer(bus, store, reader, redis, cipher);
            Telemetry.of(vertx).source("key rotation", rotation::measure);
            // A stale catalog could lack a table that holds values under the previous key.
            worker.start(() -> rotation.step(
                    resealer, cipher.previousFingerprint().isPresent() ? catalog.awaitNewest() : catalog.await()));
        }
        return Future.all(
                following,
                bus.serve(
                        SecretsContract.ENCRYPTION_KEY,
                        _ -> catalog.with(current -> procedures.run(() -> rotation.status(current)))));
    }

    /** A page that is cut off is done again after the next start. */
    @Override
    public Future<?> stop() {
        return redis == null
                ? Future.succeededFuture()
                : worker.stop().timeout(1, TimeUnit.SECONDS).otherwiseEmpty().andThen(_ -> redis.close());
    }
}
