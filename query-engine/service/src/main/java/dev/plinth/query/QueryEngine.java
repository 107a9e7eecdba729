package dev.plinth.query;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.query.backup.BackupVerticle;
import dev.plinth.query.changes.ChangesVerticle;
import dev.plinth.query.clusters.ClustersVerticle;
import dev.plinth.query.compare.ComparisonVerticle;
import dev.plinth.query.files.FileRecordsVerticle;
import dev.plinth.query.hooks.BusHooks;
import dev.plinth.query.hooks.HooksVerticle;
import dev.plinth.query.hooks.JoinedCalls;
import dev.plinth.query.keys.KeysVerticle;
import dev.plinth.query.publicbus.PublicBusVerticle;
import dev.plinth.query.search.SearchVerticle;
import dev.plinth.query.transfer.TransferVerticle;
import dev.plinth.query.upkeep.UpkeepVerticle;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;

/** Rules, planning and execution of every read and write. */
public final class QueryEngine {
    private QueryEngine() {}

    /** @param instances one for each event loop */
    public static Future<?> deploy(Bus bus, Settings settings, RecordStore store, int instances) {
        Vertx vertx = bus.vertx();
        QuerySettings query = QuerySettings.from(settings);
        ChangesVerticle changes = new ChangesVerticle(bus, settings, store);
        JoinedCalls joined = new JoinedCalls(bus, store.outbox(), query.cipher());
        BusHooks hooks = new BusHooks(bus, joined);
        Transactions transactions =
                new Transactions(bus, store, query.cipher(), query.limits(), hooks, changes::wakeRelay);
        return Future.all(List.of(
                vertx.deployVerticle(changes),
                vertx.deployVerticle(
                        new HooksVerticle(bus, store, transactions, hooks, joined, query.cipher(), query.limits())),
                vertx.deployVerticle(new SearchVerticle(bus, settings, store)),
                vertx.deployVerticle(new ComparisonVerticle(bus, store, query.cipher(), query.limits())),
                vertx.deployVerticle(new ClustersVerticle(
                        bus, store, transactions, query.cipher(), query.limits(), Replica.isMaster(settings))),
                vertx.deployVerticle(new PublicBusVerticle(bus, query.cipher(), query.limits())),
                vertx.deployVerticle(new KeysVerticle(bus, settings, store)),
                vertx.deployVerticle(new BackupVerticle(bus, settings, store)),
                vertx.deployVerticle(new FileRecordsVerticle(bus, settings, store, transactions, query.cipher())),
                vertx.deployVerticle(
                        () -> new QueryVerticle(bus, store, transactions, query),
                        new DeploymentOptions().setInstances(instances)),
                Replica.isMaster(settings)
                        ? vertx.deployVerticle(new UpkeepVerticle(bus, settings, store, transactions))
                        : Future.succeededFuture(),
                vertx.deployVerticle(new TransferVerticle(bus, settings, store, transactions, query.cipher()))));
    }
}
