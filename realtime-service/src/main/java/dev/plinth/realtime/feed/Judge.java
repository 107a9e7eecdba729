package dev.plinth.realtime.feed;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Interner;
import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.RowSide;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.RealtimeSettings;
import io.vertx.core.Promise;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;

/** Decides what each channel is told: here when the row alone decides, and by the query engine when relations do. Blocks. */
public final class Judge {
    private final Bus bus;
    private final RealtimeSettings settings;
    private final Supplier<Catalog> catalog;
    private final Interner<SubscriberFilter> lenses = Interner.newWeakInterner();
    private final Cache<Channel, Bound> bound = Caffeine.newBuilder().weakKeys().build();

    private record Bound(long catalogVersion, SubscriberFilter lens) {}

    public Judge(Bus bus, RealtimeSettings settings, Supplier<Catalog> catalog) {
        this.bus = bus;
        this.settings = settings;
        this.catalog = catalog;
    }

    public Catalog catalog() {
        return catalog.get();
    }

    public Batch batch(long tableId, List<ChangeEvent> events) {
        return new Batch(catalog(), tableId, settings.cipher(), events);
    }

    /** Equal lenses are the same object. Refuses if the channel's rights or its filter's fields are gone. */
    public SubscriberFilter lens(Channel channel, Catalog current) {
        Bound known = bound.getIfPresent(channel);
        if (known != null && known.catalogVersion() == current.version()) {
            return known.lens();
        }
        SubscriberFilter lens = lenses.intern(bind(channel, current, Instant.now()));
        // One that reads @now is bound again for every batch.
        if (lens.equals(bind(channel, current, Instant.EPOCH))) {
            bound.put(channel, new Bound(current.version(), lens));
        }
        return lens;
    }

    /** One for each event of the batch. */
    public List<VisibleChange> verdicts(Channel channel, Batch batch) {
        SubscriberFilter lens = lens(channel, batch.catalog());
        if (lens.staysInRow()) {
            return batch.changes().stream()
                    .map(change -> lens.judge(change, RowSide.Relations.NEVER_ASKED))
                    .toList();
        }
        ChangesContract.Judge question = new ChangesContract.Judge(
                channel.request().caller(),
                channel.tableId(),
                channel.request().subscription().interest(),
                batch.changes().stream().map(Change::event).toList());
        Promise<ChangesContract.Verdicts> answer = Promise.promise();
        // So that the queries count against the subscriber's share of the database.
        new Trace(channel.id(), null)
                .forClient(channel.account())
                .run(() -> bus.call(ChangesContract.JUDGE, question).onComplete(answer));
        return answer.future().await().verdicts();
    }

    private SubscriberFilter bind(Channel channel, Catalog current, Instant now) {
        Access access = new Access(current, channel.request().caller(), settings.limits(), now);
        return SubscriberFilter.of(
                access,
                current.requireTable(channel.tableId()),
                channel.request().subscription().interest());
    }
}
