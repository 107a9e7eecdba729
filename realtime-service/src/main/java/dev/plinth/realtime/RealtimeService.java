package dev.plinth.realtime;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Periodic;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.realtime.GroupsContract;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Identifiers;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.GatewaySender;
import dev.plinth.realtime.channel.RealtimeSettings;
import dev.plinth.realtime.fanout.FanOut;
import dev.plinth.realtime.feed.EventAuthorizer;
import dev.plinth.realtime.feed.EventSource;
import dev.plinth.realtime.group.DeadLetters;
import dev.plinth.realtime.group.GroupAdministration;
import dev.plinth.realtime.group.GroupRepository;
import dev.plinth.realtime.group.Groups;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Fan-out and consumer groups. This verticle keeps the channels; virtual threads read, authorize and deliver. */
public final class RealtimeService extends VerticleBase {
    private static final int REDIS_CONNECTIONS = 8;
    private static final int MOST_UNDER_WAY = 2_048;

    private final Bus bus;
    private final String node = Identifiers.text();
    private final CatalogFollower catalog;
    private final Procedures procedures;
    private final Groups.Parts parts;
    private final Groups groups;
    private final FanOut fanOut;
    private final Map<String, Channel> channels = new HashMap<>();

    private RealtimeService(Bus bus, Settings settings) {
        RealtimeSettings own = RealtimeSettings.from(settings);
        RedisLink redis = new RedisLink(bus.vertx(), settings, REDIS_CONNECTIONS);
        this.bus = bus;
        this.catalog = new CatalogFollower(bus);
        this.procedures = new Procedures(bus.vertx(), "realtime requests", MOST_UNDER_WAY);
        this.parts = new Groups.Parts(
                own,
                redis,
                new EventSource(bus, redis),
                new EventAuthorizer(bus, own, catalog::await),
                new GatewaySender(bus, node),
                new GroupRepository(bus, own),
                new DeadLetters(bus));
        this.groups = new Groups(parts);
        this.fanOut = new FanOut(parts.source(), parts.authorizer(), parts.sender());
    }

    public static Future<?> deploy(Bus bus, Settings settings) {
        return bus.vertx().deployVerticle(new RealtimeService(bus, settings));
    }

    @Override
    public Future<?> start() {
        SubscriptionPreparer preparer = new SubscriptionPreparer(bus, parts);
        GroupAdministration administration = new GroupAdministration(bus, parts);
        Periodic.run(vertx, "abandoned channels", RealtimeContract.RENEWAL_INTERVAL, this::sweep);
        return Future.all(List.of(
                catalog.start(),
                bus.listen(
                        ChangesContract.ADVANCED,
                        advanced -> groups.wakeFor(advanced.heads().keySet())),
                bus.serve(
                        RealtimeContract.PREPARE,
                        request -> catalog.with(current -> procedures.run(() -> preparer.prepare(current, request)))),
                bus.serve(RealtimeContract.OPEN, request -> Future.succeededFuture(open(request))),
                bus.serve(RealtimeContract.RENEW.instance(node), request -> Future.succeededFuture(renew(request))),
                bus.serve(RealtimeContract.CLOSE.instance(node), request -> Future.succeededFuture(close(request))),
                bus.serve(RealtimeContract.SETTLE.instance(node), request -> Future.succeededFuture(settle(request))),
                bus.serve(GroupsContract.LIST, scope -> procedures.run(() -> administration.list(scope.caller()))),
                bus.serve(GroupsContract.DELETE, request -> procedures.run(() -> administration.delete(request))),
                bus.serve(
                        GroupsContract.DEAD_LETTERS,
                        request -> procedures.run(() -> administration.deadLetters(request))),
                bus.serve(GroupsContract.REPLAY, request -> procedures.run(() -> administration.replay(request)))));
    }

    /** Groups hand back what their members held, and save their progress. */
    @Override
    public Future<?> stop() {
        channels.values().forEach(Channel::close);
        return groups.ended().andThen(_ -> parts.redis().close());
    }

    private RealtimeContract.Node open(RealtimeContract.Open request) {
        Channel channel = new Channel(request);
        channels.put(channel.id(), channel);
        String groupId = request.subscription().groupId();
        if (groupId == null) {
            fanOut.serve(channel);
        } else {
            groups.serve(channel, groupId);
        }
        return new RealtimeContract.Node(node);
    }

    private RealtimeContract.Positions renew(RealtimeContract.Channels request) {
        Map<String, Long> positions = new HashMap<>();
        request.ids().stream()
                .map(channels::get)
                .filter(channel -> channel != null && channel.isOpen())
                .forEach(channel -> {
                    channel.renew();
                    positions.put(channel.id(), channel.position());
                });
        return new RealtimeContract.Positions(positions);
    }

    private Nothing close(RealtimeContract.Channels request) {
        request.ids().stream().map(channels::remove).filter(Objects::nonNull).forEach(Channel::close);
        return Nothing.NOTHING;
    }

    private Nothing settle(RealtimeContract.Settle request) {
        Channel channel = channels.get(request.channel());
        if (channel != null) {
            groups.settle(channel, request.ackId(), request.done());
        }
        return Nothing.NOTHING;
    }

    private void sweep() {
        channels.values().stream().filter(Channel::isAbandoned).forEach(Channel::close);
        channels.values().removeIf(channel -> !channel.isOpen());
    }
}
