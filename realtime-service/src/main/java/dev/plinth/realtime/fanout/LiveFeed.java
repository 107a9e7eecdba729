package dev.plinth.realtime.fanout;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.GatewaySender;
import dev.plinth.realtime.feed.EventAuthorizer;
import dev.plinth.realtime.feed.EventSource;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads one table's stream, once for all of this node's channels that have caught up with it. It ends with the last of them. */
final class LiveFeed {
    private static final Duration WAIT = Duration.ofSeconds(1);

    /** How often the database is asked while Redis is away and so gives nothing to wait on. */
    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    private final long tableId;
    private final EventSource source;
    private final EventAuthorizer authorizer;
    private final GatewaySender sender;
    private final Broadcaster broadcast;
    private final RedisLink link;
    private final Worker worker;
    private final Set<Channel> channels = new LinkedHashSet<>();
    private final Exits exits;
    private long position;
    private boolean newcomers = true;
    private boolean ended;

    enum Admission {
        JOINED,
        STILL_BEHIND,
        FEED_ENDED
    }

    /**
     * Who takes over an audience that would hold up the others. Where it is null, the feed keeps such an audience.
     *
     * @param querying for one whose rules or filter query the database
     */
    record Exits(
            @Nullable Consumer<List<Channel>> costly,
            @Nullable Consumer<List<Channel>> querying) {}

    LiveFeed(Channel first, EventSource source, EventAuthorizer authorizer, GatewaySender sender, Exits exits) {
        this.exits = exits;
        this.tableId = first.tableId();
        this.source = source;
        this.authorizer = authorizer;
        this.sender = sender;
        this.worker = new Worker(source.vertx(), "live feed");
        this.broadcast = new Broadcaster(authorizer, sender);
        this.link = source.openLink();
        this.position = first.position();
        channels.add(first);
    }

    void start(Runnable whenEnded) {
        worker.start(() -> {
            if (!endIfUnheard()) {
                return step();
            }
            worker.stop();
            link.close();
            whenEnded.run();
            return Duration.ZERO;
        });
    }

    /** A channel may be ahead of the feed, and is then sent only what it has not had. */
    synchronized Admission admit(Channel channel) {
        if (ended || channel.position() < position) {
            return ended ? Admission.FEED_ENDED : Admission.STILL_BEHIND;
        }
        channels.add(channel);
        newcomers = true;
        return Admission.JOINED;
    }

    private Duration step() {
        try {
            return source.await(link, tableId, position(), WAIT, this::pass);
        } catch (PlinthException failure) {
            claim(position()).forEach(channel -> sender.fail(channel, failure));
            return Duration.ZERO;
        }
    }

    private Duration pass(List<ChangeEvent> events) {
        if (takeNewcomers()) {
            Map<SubscriberFilter, List<Channel>> audiences =
                    broadcast.audiences(authorizer.catalog(), claim(position()));
            handOver(CostlyAudiences.among(audiences), exits.costly());
            audiences.keySet().removeIf(SubscriberFilter::staysInRow);
            handOver(audiences.values(), exits.querying());
        }
        if (events.isEmpty()) {
            broadcast.audiences(authorizer.catalog(), claim(position()));
            return link.isFailing() ? POLL_INTERVAL : Duration.ZERO;
        }
        handOver(broadcast.deliver(tableId, events, claim(events.getLast().position())), exits.costly());
        return Duration.ZERO;
    }

    /** An audience may be named twice, and must leave only once. */
    private void handOver(Collection<List<Channel>> audiences, @Nullable Consumer<List<Channel>> exit) {
        if (exit != null) {
            audiences.stream()
                    .map(this::dismiss)
                    .filter(left -> !left.isEmpty())
                    .forEach(exit);
        }
    }

    private synchronized List<Channel> dismiss(List<Channel> audience) {
        return audience.stream().filter(channels::remove).toList();
    }

    private synchronized boolean takeNewcomers() {
        boolean any = newcomers;
        newcomers = false;
        return any;
    }

    /** Takes on the events up to a position for the present channels; one that comes later must fetch them itself. */
    private synchronized List<Channel> claim(long upTo) {
        position = upTo;
        return List.copyOf(channels);
    }

    private synchronized long position() {
        return position;
    }

    private synchronized boolean endIfUnheard() {
        channels.removeIf(channel -> !channel.isOpen());
        ended = channels.isEmpty();
        return ended;
    }
}
