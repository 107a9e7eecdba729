package dev.plinth.realtime.feed;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Interner;
import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.RowImage;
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

/** Applies the rules and a channel's filter to events. It asks the query engine only when they follow a relation. Blocks. */
public final class EventAuthorizer {
    private final Bus bus;
    private final RealtimeSettings settings;
    private final Supplier<Catalog> catalog;
    private final Interner<SubscriberFilter> filters = Interner.newWeakInterner();
    private final Cache<Channel, Bound> bound = Caffeine.newBuilder().weakKeys().build();

    private record Bound(long catalogVersion, SubscriberFilter filter) {}

    public EventAuthorizer(Bus bus, RealtimeSettings settings, Supplier<Catalog> catalog) {
        this.bus = bus;
        this.settings = settings;
        this.catalog = catalog;
    }

    public Catalog catalog() {
        return catalog.get();
    }

    public EventBatch batch(long tableId, List<ChangeEvent> events) {
        return new EventBatch(catalog(), tableId, settings.cipher(), events);
    }

    /** Equal filters are the same object. Refuses if the channel's rights or its filter's fields are gone. */
    public SubscriberFilter filterOf(Channel channel, Catalog current) {
        Bound known = bound.getIfPresent(channel);
        if (known != null && known.catalogVersion() == current.version()) {
            return known.filter();
        }
        SubscriberFilter filter =
                filters.intern(bind(channel, current, bus.clock().instant()));
        // One that reads @now is bound again for every batch.
        if (filter.equals(bind(channel, current, Instant.EPOCH))) {
            bound.put(channel, new Bound(current.version(), filter));
        }
        return filter;
    }

    /** One for each event of the batch. */
    public List<VisibleChange> visibleChanges(Channel channel, EventBatch batch) {
        SubscriberFilter filter = filterOf(channel, batch.catalog());
        if (filter.staysInRow()) {
            return batch.changes().stream()
                    .map(change -> filter.judge(change, RowImage.Relations.NEVER_ASKED))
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
