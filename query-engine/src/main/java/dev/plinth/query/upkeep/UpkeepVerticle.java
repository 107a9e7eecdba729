package dev.plinth.query.upkeep;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.schema.CatalogFollower;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The engine's background work: expiring rows and capping the outbox by age. A round starts only after the last has ended. */
public final class UpkeepVerticle extends VerticleBase {
    private static final Logger log = LoggerFactory.getLogger(UpkeepVerticle.class);
    private static final int ENTRIES_AT_ONCE = 2_000;

    private final CatalogFollower catalog;
    private final RecordStore store;
    private final Transactions transactions;
    private final Limits limits;
    private final Procedures rounds;
    private final Duration interval;
    private final Duration eventRetention;

    public UpkeepVerticle(Bus bus, Settings settings, RecordStore store, Transactions transactions) {
        this.catalog = new CatalogFollower(bus);
        this.store = store;
        this.transactions = transactions;
        this.limits = Limits.from(settings);
        this.rounds = new Procedures(bus.vertx(), "upkeep rounds", 1);
        this.interval = settings.duration("UPKEEP_INTERVAL", Duration.ofSeconds(5));
        this.eventRetention = settings.duration("EVENT_RETENTION", Duration.ofHours(24));
    }

    @Override
    public Future<?> start() {
        schedule(new Expiry(transactions, store.openReader()));
        return catalog.start();
    }

    private void schedule(Expiry expiry) {
        vertx.setTimer(
                interval.toMillis(),
                _ -> catalog.current()
                        .compose(current -> rounds.run(() -> round(expiry, current)))
                        .onFailure(failure -> log.debug(
                                "Upkeep will try again: {}",
                                PlinthException.from(failure).getMessage()))
                        .onComplete(_ -> schedule(expiry)));
    }

    private Nothing round(Expiry expiry, Catalog current) {
        Instant now = Instant.now();
        expiry.sweep(new Access(current, new Caller.Service(), limits, now));
        int trimmed;
        do {
            trimmed = store.outbox()
                    .trim(now.minus(eventRetention), ENTRIES_AT_ONCE)
                    .await();
        } while (trimmed == ENTRIES_AT_ONCE);
        return Nothing.NOTHING;
    }
}
