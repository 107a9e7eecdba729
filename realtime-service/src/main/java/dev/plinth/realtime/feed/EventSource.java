package dev.plinth.realtime.feed;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.events.EventHistory;
import dev.plinth.core.redis.EventStreams;
import dev.plinth.core.redis.RedisLink;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A table's events in order and with no holes: from its Redis stream where that has them, and else from the database. Blocks. */
public final class EventSource {
    private static final int MOST_AT_ONCE = 500;

    private final Bus bus;

    private final RedisLink shared;
    private volatile @Nullable String installation;

    public EventSource(Bus bus, RedisLink shared) {
        this.bus = bus;

        this.shared = shared;
    }

    public String installation() {
        String known = installation;
        if (known == null) {
            known = bus.call(ChangesContract.STATUS, Nothing.NOTHING).await().installation();
            installation = known;
        }
        return known;
    }

    public long head(long tableId) {
        return new EventHistory(bus, tableId).head();
    }

    /** See {@link EventHistory#next}. */
    public <T> T after(long tableId, long position, Function<List<ChangeEvent>, T> work) {
        return await(shared, tableId, position, Duration.ZERO, work);
    }

    /** As {@link #after}, for events that Redis is known not to hold. */
    public <T> T stored(long tableId, long position, int limit, Function<List<ChangeEvent>, T> work) {
        return new EventHistory(bus, tableId).next(position, limit, work);
    }

    /** Refuses with {@code GAP} unless every event after the position can still be had. */
    public void requireKept(long tableId, long position) {
        new EventHistory(bus, tableId).requireKept(position);
    }

    /** A connection for {@link #await}, which would hold up everything else on a shared one. */
    public RedisLink openLink() {
        return shared.another();
    }

    public Vertx vertx() {
        return bus.vertx();
    }

    /** As {@link #after}, but gives Redis some time to get an event. */
    public <T> T await(
            RedisLink link, long tableId, long position, Duration wait, Function<List<ChangeEvent>, T> work) {
        EventStreams streams = new EventStreams(link, installation());
        List<ChangeEvent> events = new ArrayList<>();
        try {
            streams.read(tableId, position, MOST_AT_ONCE, wait).stream()
                    .takeWhile(event -> event.position() == position + events.size() + 1)
                    .forEach(events::add);
        } catch (PlinthException redisIsAway) {
            return stored(tableId, position, MOST_AT_ONCE, work);
        }
        return events.isEmpty() ? stored(tableId, position, MOST_AT_ONCE, work) : work.apply(events);
    }
}
