package dev.plinth.query.changes;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;

/** Runs the relay, and answers the changes contract. */
public final class ChangesVerticle extends VerticleBase {
    private static final int MOST_UNDER_WAY = 2_048;

    private final Bus bus;
    private final RecordStore store;
    private final Outbox outbox;
    private final Limits limits;
    private final CatalogFollower catalog;
    private final Procedures procedures;
    private final Worker worker;
    private final EventSequencer numbering;

    public ChangesVerticle(Bus bus, Settings settings, RecordStore store) {
        this.bus = bus;
        this.store = store;
        this.worker = Worker.essential(bus.vertx(), "relay");
        this.outbox = store.outbox();
        this.limits = Limits.from(settings);
        this.catalog = new CatalogFollower(bus);
        this.procedures = new Procedures(bus.vertx(), "reads of events", MOST_UNDER_WAY);
        this.numbering = Replica.isMaster(settings)
                ? new Relay(bus, outbox, worker, settings)
                : new ReplicatedHeads(bus, outbox);
    }

    /** Tells the relay that events have committed. Any thread may call it. */
    public void wakeRelay() {
        worker.wake();
    }

    @Override
    public Future<?> start() {
        worker.start(numbering::step);
        ChangeHistory history = new ChangeHistory(outbox);
        Reader reader = store.openReader();
        RecentDeletions deletions = new RecentDeletions(outbox);
        return Future.all(
                catalog.start(),
                bus.serve(
                        ChangesContract.HEAD,
                        request -> procedures.run(() -> {
                            numbering.drained().await();
                            return new ChangesContract.Head(outbox.head(request.tableId()));
                        })),
                bus.serve(ChangesContract.READ, request -> procedures.run(() -> history.read(request))),
                bus.serve(
                        ChangesContract.JUDGE,
                        request -> catalog.with(
                                current -> procedures.run(() -> judge(current, reader, deletions, request)))),
                bus.serve(
                        ChangesContract.STATUS,
                        _ -> procedures.run(() ->
                                new ChangesContract.Status(outbox.installation(), outbox.waiting(), outbox.heads()))));
    }

    @Override
    public Future<?> stop() {
        return worker.stop().andThen(_ -> numbering.close());
    }

    private ChangesContract.Verdicts judge(
            Catalog current, Reader reader, RecentDeletions deletions, ChangesContract.Judge request) {
        Table table = current.requireTable(request.tableId());
        SubscriberFilter lens = SubscriberFilter.of(
                new Access(current, request.caller(), limits, bus.clock().instant()), table, request.interest());
        List<Change> changes =
                request.events().stream().map(event -> new Change(table, event)).toList();
        StoredRelations relations = new StoredRelations(current, reader, deletions, changes);
        return new ChangesContract.Verdicts(
                changes.stream().map(change -> lens.judge(change, relations)).toList());
    }
}
