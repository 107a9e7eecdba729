package dev.plinth.realtime.fanout;

import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.Courier;
import dev.plinth.realtime.feed.EventSource;
import dev.plinth.realtime.feed.Judge;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;

/** Serves the subscriptions that have no group. A channel that is behind catches up by itself, at its client's pace, and then joins its table's live feed. */
public final class FanOut {
    /** Bounds the memory and the database connections that many returning clients can take. */
    private static final int MOST_CATCHING_UP = 8;

    private final EventSource source;
    private final Judge judge;
    private final Courier courier;
    private final Map<Long, LiveFeed> feeds = new ConcurrentHashMap<>();
    private final Semaphore turns = new Semaphore(MOST_CATCHING_UP, true);

    public FanOut(EventSource source, Judge judge, Courier courier) {
        this.source = source;
        this.judge = judge;
        this.courier = courier;
    }

    /** Does not block. */
    public void serve(Channel channel) {
        if (!join(channel, false)) {
            Thread.ofVirtual().name("catching up").start(() -> catchUp(channel));
        }
    }

    private void catchUp(Channel channel) {
        boolean joined = false;
        while (channel.isOpen() && !joined) {
            turns.acquireUninterruptibly();
            try {
                boolean atHead = source.after(channel.tableId(), channel.position(), events -> {
                    new Broadcast(judge, courier).deliver(channel.tableId(), events, List.of(channel));
                    return events.isEmpty();
                });
                joined = join(channel, atHead);
            } catch (RuntimeException | Error failure) {
                courier.fail(channel, failure);
            } finally {
                turns.release();
            }
        }
    }

    /** Only a channel at the head may start a feed: one that is far behind would hold back all who join it. */
    private synchronized boolean join(Channel channel, boolean atHead) {
        LiveFeed feed = feeds.get(channel.tableId());
        LiveFeed.Admission admission = feed == null ? LiveFeed.Admission.FEED_ENDED : feed.admit(channel);
        if (admission != LiveFeed.Admission.FEED_ENDED || !atHead) {
            return admission == LiveFeed.Admission.JOINED;
        }
        LiveFeed started = new LiveFeed(channel, source, judge, courier);
        feeds.put(channel.tableId(), started);
        started.start(() -> feeds.remove(channel.tableId(), started));
        return true;
    }
}
