package dev.plinth.realtime.fanout;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.time.Deadline;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.GatewaySender;
import dev.plinth.realtime.feed.EventAuthorizer;
import dev.plinth.realtime.feed.EventBatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Delivers events to channels. Channels with the same filter (an audience) share one check of the rules, and those at the same position also share one message. Blocks. */
final class Broadcaster {
    /** Checks that query the database run in parallel, but must leave connections for other work. */
    private static final int MOST_CHECKED_AT_ONCE = 4;

    /** The messages that are encoded and not yet handed over. Each audience has its own copy of an event. */
    private static final int MOST_CHARACTERS_AT_ONCE = 1 << 20;

    private static final Duration SLOW_CHECK = Duration.ofMillis(200);

    private final Queue<List<Channel>> slow = new ConcurrentLinkedQueue<>();
    private final EventAuthorizer authorizer;
    private final GatewaySender sender;

    private record Recipient(long position, boolean bigNumbersAsText) {}

    Broadcaster(EventAuthorizer authorizer, GatewaySender sender) {
        this.authorizer = authorizer;
        this.sender = sender;
    }

    /**
     * Afterwards each channel is either past these events or closed.
     *
     * @return the audiences that were slow to check
     */
    List<List<Channel>> deliver(long tableId, List<ChangeEvent> events, List<Channel> channels) {
        try {
            for (List<ChangeEvent> slice : EventBatch.slices(events)) {
                deliver(authorizer.batch(tableId, slice), channels);
            }
        } catch (RuntimeException failure) {
            channels.forEach(channel -> sender.fail(channel, failure));
        }
        return Stream.generate(slow::poll).takeWhile(Objects::nonNull).toList();
    }

    /** Ends the channels that the present schema no longer allows. */
    Map<SubscriberFilter, List<Channel>> audiences(Catalog catalog, List<Channel> channels) {
        IdentityHashMap<SubscriberFilter, List<Channel>> audiences = new IdentityHashMap<>();
        for (Channel channel : channels) {
            try {
                if (channel.isOpen()) {
                    audiences
                            .computeIfAbsent(authorizer.filterOf(channel, catalog), _ -> new ArrayList<>())
                            .add(channel);
                }
            } catch (PlinthException refusal) {
                sender.end(channel, refusal);
            }
        }
        return audiences;
    }

    private void deliver(EventBatch batch, List<Channel> channels) {
        Map<Boolean, List<Map.Entry<SubscriberFilter, List<Channel>>>> byLocality =
                audiences(batch.catalog(), channels).entrySet().stream()
                        .collect(Collectors.partitioningBy(
                                audience -> audience.getKey().staysInRow()));
        Function<Map.Entry<SubscriberFilter, List<Channel>>, Map.Entry<List<Channel>, List<VisibleChange>>> checked =
                audience -> Map.entry(audience.getValue(), visibleChanges(batch, audience.getValue()));
        send(batch, byLocality.getOrDefault(true, List.of()).stream().map(checked));
        send(
                batch,
                byLocality.getOrDefault(false, List.of()).stream()
                        .gather(Gatherers.mapConcurrent(MOST_CHECKED_AT_ONCE, checked)));
        channels.forEach(channel -> channel.advanceTo(batch.last()));
    }

    private List<VisibleChange> visibleChanges(EventBatch batch, List<Channel> audience) {
        Deadline promptly = Deadline.in(SLOW_CHECK);
        try {
            List<VisibleChange> visibleChanges = authorizer.visibleChanges(audience.getFirst(), batch);
            if (promptly.hasPassed()) {
                slow.add(audience);
            }
            return visibleChanges;
        } catch (PlinthException failure) {
            audience.forEach(channel -> sender.fail(channel, failure));
            return List.of();
        }
    }

    private void send(EventBatch batch, Stream<Map.Entry<List<Channel>, List<VisibleChange>>> checked) {
        MessageBuffer messages = new MessageBuffer();
        checked.filter(audience -> audience.getValue().stream().anyMatch(VisibleChange::tells))
                .forEach(audience -> audience.getKey().stream()
                        .collect(Collectors.groupingBy(channel -> new Recipient(
                                channel.position(), channel.request().bigNumbersAsText())))
                        .forEach((recipient, alike) -> message(batch, audience.getValue(), recipient)
                                .ifPresent(
                                        json -> messages.add(new GatewaySender.Message(alike, json, batch.last())))));
        messages.handOver();
    }

    private final class MessageBuffer {
        private final List<GatewaySender.Message> gathered = new ArrayList<>();
        private long characters;

        void add(GatewaySender.Message message) {
            gathered.add(message);
            characters += message.json().length();
            if (characters >= MOST_CHARACTERS_AT_ONCE) {
                handOver();
            }
        }

        void handOver() {
            sender.deliver(gathered);
            gathered.clear();
            characters = 0;
        }
    }

    private static Optional<String> message(EventBatch batch, List<VisibleChange> visibleChanges, Recipient recipient) {
        StringJoiner events = new StringJoiner(",", "[", "]").setEmptyValue("");
        for (int index = 0; index < visibleChanges.size(); index++) {
            if (visibleChanges.get(index).tells()
                    && batch.changes().get(index).event().position() > recipient.position()) {
                events.add(batch.encode(index, visibleChanges.get(index), recipient.bigNumbersAsText()));
            }
        }
        return Optional.of(events.toString()).filter(json -> !json.isEmpty());
    }
}
