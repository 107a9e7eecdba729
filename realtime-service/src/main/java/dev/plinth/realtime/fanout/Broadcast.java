package dev.plinth.realtime.fanout;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.Lens;
import dev.plinth.core.changes.Verdict;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.Courier;
import dev.plinth.realtime.feed.Batch;
import dev.plinth.realtime.feed.Judge;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Delivers events to channels. Those that see the same and stand at the same position share one judgement and one message. Blocks. */
final class Broadcast {
    /** Verdicts that need the database are asked for side by side, but must leave it connections for everything else. */
    private static final int MOST_JUDGED_AT_ONCE = 4;

    private final Judge judge;
    private final Courier courier;

    private record Standpoint(long position, boolean bigNumbersAsText) {}

    Broadcast(Judge judge, Courier courier) {
        this.judge = judge;
        this.courier = courier;
    }

    /** Afterwards each channel is either past these events or closed. */
    void deliver(long tableId, List<ChangeEvent> events, List<Channel> channels) {
        try {
            for (List<ChangeEvent> slice : Batch.slices(events)) {
                deliver(judge.batch(tableId, slice), channels);
            }
        } catch (RuntimeException failure) {
            channels.forEach(channel -> courier.fail(channel, failure));
        }
    }

    /** Ends the channels that the present schema no longer allows. */
    Map<Lens, List<Channel>> audiences(Catalog catalog, List<Channel> channels) {
        IdentityHashMap<Lens, List<Channel>> audiences = new IdentityHashMap<>();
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
        Map<Boolean, List<Map.Entry<Lens, List<Channel>>>> byLocality =
                audiences(batch.catalog(), channels).entrySet().stream()
                        .collect(Collectors.partitioningBy(
                                audience -> audience.getKey().staysInRow()));
        Function<Map.Entry<Lens, List<Channel>>, Map.Entry<List<Channel>, List<Verdict>>> judged =
                audience -> Map.entry(audience.getValue(), verdicts(batch, audience.getValue()));
        send(batch, byLocality.getOrDefault(true, List.of()).stream().map(judged));
        send(
                batch,
                byLocality.getOrDefault(false, List.of()).stream()
                        .gather(Gatherers.mapConcurrent(MOST_JUDGED_AT_ONCE, judged)));
        channels.forEach(channel -> channel.advanceTo(batch.last()));
    }

    private List<Verdict> verdicts(Batch batch, List<Channel> audience) {
        try {
            return judge.verdicts(audience.getFirst(), batch);
        } catch (PlinthException failure) {
            audience.forEach(channel -> courier.fail(channel, failure));
            return List.of();
        }
    }

    private void send(Batch batch, Stream<Map.Entry<List<Channel>, List<Verdict>>> judged) {
        List<Courier.Parcel> parcels = new ArrayList<>();
        judged.filter(audience -> audience.getValue().stream().anyMatch(Verdict::tells))
                .forEach(audience -> audience.getKey().stream()
                        .collect(Collectors.groupingBy(channel -> new Standpoint(
                                channel.position(), channel.request().bigNumbersAsText())))
                        .forEach((standpoint, alike) -> message(batch, audience.getValue(), standpoint)
                                .ifPresent(json -> parcels.add(new Courier.Parcel(alike, json, batch.last())))));
        courier.deliver(parcels);
    }

    private static Optional<String> message(Batch batch, List<Verdict> verdicts, Standpoint standpoint) {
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
