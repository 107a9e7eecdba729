package dev.plinth.realtime.fanout;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.SubscriberFilter;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.time.Deadline;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.Courier;
import dev.plinth.realtime.feed.Batch;
import dev.plinth.realtime.feed.Judge;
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

/** Delivers events to channels. Those that see the same and stand at the same position share one judgement and one message. Blocks. */
final class Broadcast {
    /** Verdicts that need the database are asked for side by side, but must leave it connections for everything else. */
    private static final int MOST_JUDGED_AT_ONCE = 4;

    /** The messages that are encoded and not yet handed over. Each audience has its own copy of an event. */
    private static final int MOST_CHARACTERS_AT_ONCE = 1 << 20;

    private static final Duration SLOW_VERDICT = Duration.ofMillis(200);

    private final Queue<List<Channel>> slow = new ConcurrentLinkedQueue<>();
    private final Judge judge;
    private final Courier courier;

    private record Standpoint(long position, boolean bigNumbersAsText) {}

    Broadcast(Judge judge, Courier courier) {
        this.judge = judge;
        this.courier = courier;
    }

    /**
     * Afterwards each channel is either past these events or closed.
     *
     * @return the audiences that were slow to judge
     */
    List<List<Channel>> deliver(long tableId, List<ChangeEvent> events, List<Channel> channels) {
        try {
            for (List<ChangeEvent> slice : Batch.slices(events)) {
                deliver(judge.batch(tableId, slice), channels);
            }
        } catch (RuntimeException failure) {
            channels.forEach(channel -> courier.fail(channel, failure));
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
                            .computeIfAbsent(judge.lens(channel, catalog), _ -> new ArrayList<>())
                            .add(channel);
                }
            } catch (PlinthException refusal) {
                courier.end(channel, refusal);
            }
        }
        return audiences;
    }

    private void deliver(Batch batch, List<Channel> channels) {
        Map<Boolean, List<Map.Entry<SubscriberFilter, List<Channel>>>> byLocality =
                audiences(batch.catalog(), channels).entrySet().stream()
                        .collect(Collectors.partitioningBy(
                                audience -> audience.getKey().staysInRow()));
        Function<Map.Entry<SubscriberFilter, List<Channel>>, Map.Entry<List<Channel>, List<VisibleChange>>> judged =
                audience -> Map.entry(audience.getValue(), verdicts(batch, audience.getValue()));
        send(batch, byLocality.getOrDefault(true, List.of()).stream().map(judged));
        send(
                batch,
                byLocality.getOrDefault(false, List.of()).stream()
                        .gather(Gatherers.mapConcurrent(MOST_JUDGED_AT_ONCE, judged)));
        channels.forEach(channel -> channel.advanceTo(batch.last()));
    }

    private List<VisibleChange> verdicts(Batch batch, List<Channel> audience) {
        Deadline promptly = Deadline.in(SLOW_VERDICT);
        try {
            List<VisibleChange> verdicts = judge.verdicts(audience.getFirst(), batch);
            if (promptly.hasPassed()) {
                slow.add(audience);
            }
            return verdicts;
        } catch (PlinthException failure) {
            audience.forEach(channel -> courier.fail(channel, failure));
            return List.of();
        }
    }

    private void send(Batch batch, Stream<Map.Entry<List<Channel>, List<VisibleChange>>> judged) {
        Parcels parcels = new Parcels();
        judged.filter(audience -> audience.getValue().stream().anyMatch(VisibleChange::tells))
                .forEach(audience -> audience.getKey().stream()
                        .collect(Collectors.groupingBy(channel -> new Standpoint(
                                channel.position(), channel.request().bigNumbersAsText())))
                        .forEach((standpoint, alike) -> message(batch, audience.getValue(), standpoint)
                                .ifPresent(json -> parcels.add(new Courier.Parcel(alike, json, batch.last())))));
        parcels.handOver();
    }

    private final class Parcels {
        private final List<Courier.Parcel> gathered = new ArrayList<>();
        private long characters;

        void add(Courier.Parcel parcel) {
            gathered.add(parcel);
            characters += parcel.json().length();
            if (characters >= MOST_CHARACTERS_AT_ONCE) {
                handOver();
            }
        }

        void handOver() {
            courier.deliver(gathered);
            gathered.clear();
            characters = 0;
        }
    }

    private static Optional<String> message(Batch batch, List<VisibleChange> verdicts, Standpoint standpoint) {
        StringJoiner events = new StringJoiner(",", "[", "]").setEmptyValue("");
        for (int index = 0; index < verdicts.size(); index++) {
            if (verdicts.get(index).tells()
                    && batch.changes().get(index).event().position() > standpoint.position()) {
                events.add(batch.encode(index, verdicts.get(index), standpoint.bigNumbersAsText()));
            }
        }
        return Optional.of(events.toString()).filter(json -> !json.isEmpty());
    }
}
