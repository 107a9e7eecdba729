package dev.plinth.realtime.channel;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.realtime.RealtimeContract.Delivery;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Carries messages to the gateways, one call for each gateway however many of its channels they are for. Blocks. */
public final class GatewaySender {
    private final Bus bus;
    private final String node;

    /** The same events for several channels. */
    public record Message(List<Channel> channels, String json, long position) {}

    public GatewaySender(Bus bus, String node) {
        this.bus = bus;
        this.node = node;
    }

    /** Gives the channels whose gateways did not take what was for them, and which it has therefore closed. */
    public Set<Channel> deliver(List<Message> messages) {
        Map<String, List<Delivery>> deliveries = new HashMap<>();
        Map<String, Map<String, Channel>> channels = new HashMap<>();
        for (Message message : messages) {
            message.channels().stream()
                    .collect(Collectors.groupingBy(channel -> channel.request().gateway()))
                    .forEach((gateway, its) -> {
                        deliveries
                                .computeIfAbsent(gateway, _ -> new ArrayList<>())
                                .add(new Delivery.Events(
                                        its.stream().map(Channel::id).toList(), message.json(), message.position()));
                        its.forEach(channel -> channels.computeIfAbsent(gateway, _ -> new HashMap<>())
                                .put(channel.id(), channel));
                    });
        }
        Set<Channel> missed = ConcurrentHashMap.newKeySet();
        List<Future<?>> calls = new ArrayList<>();
        channels.forEach((gateway, byId) -> calls.add(send(gateway, requireNonNull(deliveries.get(gateway)))
                .otherwise(_ -> new RealtimeContract.Channels(List.copyOf(byId.keySet())))
                .andThen(dropped -> dropped.result().ids().stream()
                        .map(byId::get)
                        .filter(Objects::nonNull)
                        .forEach(missed::add))));
        Future.all(calls).await();
        missed.forEach(Channel::close);
        return missed;
    }

    /** Ends a subscription for good, telling its client why. */
    public void end(Channel channel, PlinthException reason) {
        send(
                        channel.request().gateway(),
                        List.of(new Delivery.End(List.of(channel.id()), reason.code(), reason.getMessage())))
                .otherwiseEmpty()
                .await();
        channel.close();
    }

    /** A refusal ends a subscription. After an outage its gateway opens it again. */
    public void fail(Channel channel, Throwable failure) {
        PlinthException reason = PlinthException.from(failure);
        if (reason.code().status() == ErrorCode.UNAVAILABLE.status()) {
            channel.close();
        } else {
            end(channel, reason);
        }
    }

    private Future<RealtimeContract.Channels> send(String gateway, List<Delivery> deliveries) {
        return bus.call(RealtimeContract.DELIVER.instance(gateway), new RealtimeContract.Deliveries(node, deliveries));
    }
}
