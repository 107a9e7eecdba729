package dev.plinth.realtime.fanout;

import dev.plinth.core.capacity.FairQueue;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.GatewaySender;
import dev.plinth.realtime.feed.EventAuthorizer;
import dev.plinth.realtime.feed.EventSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Serves the subscriptions that have no group. A channel that is behind catches up by itself, at its client's pace, and
 * then joins its table's live feed. Channels whose rules or filters query the database move on to a second feed, and
 * those that are costly to check to a feed of their account's own, where they delay nobody else.
 */
public final class FanOut {
    /** Bounds the memory and the database connections that many returning clients can take. */
    private static final int MOST_CATCHING_UP = 8;

    /** Each holds a page of events and a connection to Redis. Further accounts share one for each table. */
    private static final int MOST_OWN_FEEDS = 16;

    private static final String EVERYONE = "everyone";
    private static final String QUERYING = "querying";
    private static final String FURTHER_ACCOUNTS = "further accounts";

    private final EventSource source;
    private final EventAuthorizer authorizer;
    private final GatewaySender sender;
    private final Map<Lane, LiveFeed> feeds = new ConcurrentHashMap<>();
    private final FairQueue catchUpQueue = new FairQueue(MOST_CATCHING_UP, MOST_CATCHING_UP / 2);

    private record Lane(long tableId, String owner) {
        boolean isShared() {
            return owner.equals(EVERYONE) || owner.equals(QUERYING);
        }
    }

    public FanOut(EventSource source, EventAuthorizer authorizer, GatewaySender sender) {
        this.source = source;
        this.authorizer = authorizer;
        this.sender = sender;
    }

    /** Does not block. */
    public void serve(Channel channel) {
        serve(channel, new Lane(channel.tableId(), EVERYONE), false);
    }

    private void serve(Channel channel, Lane lane, boolean atHead) {
        if (!join(channel, lane, atHead)) {
            Thread.ofVirtual().name("catching up").start(() -> catchUp(channel, lane));
        }
    }

    private LiveFeed.Exits exitsOf(Lane lane) {
        Lane querying = new Lane(lane.tableId(), QUERYING);
        return new LiveFeed.Exits(
                lane.isShared() ? this::setAside : null,
                lane.owner().equals(EVERYONE)
                        ? audience -> audience.forEach(channel -> serve(channel, querying, true))
                        : null);
    }

    private synchronized void setAside(List<Channel> audience) {
        Lane own = new Lane(audience.getFirst().tableId(), audience.getFirst().account());
        boolean hasRoom = feeds.containsKey(own)
                || feeds.keySet().stream().filter(lane -> !lane.isShared()).count() < MOST_OWN_FEEDS;
        Lane lane = hasRoom ? own : new Lane(own.tableId(), FURTHER_ACCOUNTS);
        audience.forEach(channel -> serve(channel, lane, true));
    }

    private void catchUp(Channel channel, Lane lane) {
        boolean joined = false;
        while (channel.isOpen() && !joined) {
            try (FairQueue.Place _ = catchUpQueue.enter(channel.account()).join()) {
                joined = channel.isOpen() && join(channel, lane, deliverNext(channel));
            } catch (RuntimeException | Error failure) {
                sender.fail(channel, failure);
            }
        }
    }

    /** Says whether the channel is at the head. */
    private boolean deliverNext(Channel channel) {
        return source.after(channel.tableId(), channel.position(), events -> {
            new Broadcaster(authorizer, sender).deliver(channel.tableId(), events, List.of(channel));
            return events.isEmpty();
        });
    }

    /** Only a channel at the head may start a feed: one that is far behind would hold back all who join it. */
    private synchronized boolean join(Channel channel, Lane lane, boolean atHead) {
        LiveFeed feed = feeds.get(lane);
        LiveFeed.Admission admission = feed == null ? LiveFeed.Admission.FEED_ENDED : feed.admit(channel);
        if (admission != LiveFeed.Admission.FEED_ENDED || !atHead) {
            return admission == LiveFeed.Admission.JOINED;
        }
        LiveFeed started = new LiveFeed(channel, source, authorizer, sender, exitsOf(lane));
        feeds.put(lane, started);
        started.start(() -> feeds.remove(lane, started));
        return true;
    }
}
