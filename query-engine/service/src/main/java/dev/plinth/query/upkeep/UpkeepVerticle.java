package dev.plinth.query.upkeep;

import static dev.plinth.core.settings.SettingRegistry.EVENT_RETENTION;
import static dev.plinth.core.settings.SettingRegistry.UPKEEP_INTERVAL;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** The engine's background work: expiring rows and old events, and the SQL of cron jobs. */
public final class UpkeepVerticle extends VerticleBase {
    private final Clock clock;
    private final CatalogFollower catalog;
    private final RecordStore store;
    private final Transactions transactions;
    private final Limits limits;
    private final Duration interval;
    private final Duration eventRetention;
    private final CronStatements cronStatements;
    private final Worker worker;
    private long firstRound;

    public UpkeepVerticle(Bus bus, Settings settings, RecordStore store, Transactions transactions) {
        this.clock = bus.clock();
        this.catalog = new CatalogFollower(bus);
        this.store = store;
        this.worker = new Worker(bus.vertx(), "upkeep");
        this.transactions = transactions;
        this.limits = Limits.from(settings);
        this.interval = settings.get(UPKEEP_INTERVAL);
        this.eventRetention = settings.get(EVENT_RETENTION);
        this.cronStatements = new CronStatements(bus, catalog, store.statements(), limits);
    }

    @Override
    public Future<?> start() {
        Reader reader = store.openReader();
        Expiry expiry = new Expiry(transactions, reader);
        Retention retention = new Retention(store.outbox(), reader, eventRetention);
        firstRound = vertx.setTimer(
                interval.toMillis(),
                _ -> worker.start(() -> {
                    Access system = new Access(catalog.await(), new Caller.Service(), limits, clock.instant());
                    expiry.sweep(system);
                    retention.enforce(system);
                    return interval;
                }));
        return Future.all(catalog.start(), cronStatements.serve());
    }

    /** A long round is not waited for: it only deletes, in transactions. */
    @Override
    public Future<?> stop() {
        Future<Void> ended = worker.stop();
        return vertx.cancelTimer(firstRound)
                ? Future.succeededFuture()
                : ended.timeout(1, TimeUnit.SECONDS).otherwiseEmpty();
    }
}
