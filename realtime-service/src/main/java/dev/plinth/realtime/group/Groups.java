package dev.plinth.realtime.group;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.realtime.channel.Channel;
import dev.plinth.realtime.channel.GatewaySender;
import dev.plinth.realtime.channel.RealtimeSettings;
import dev.plinth.realtime.feed.EventAuthorizer;
import dev.plinth.realtime.feed.EventSource;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** The groups that have members on this node. Its methods do not block. */
public final class Groups {
    private static final Pattern ACK_ID = Pattern.compile("\\d{1,18}-\\d{1,18}");

    private final Parts parts;
    private final Map<String, GroupPump> pumps = new ConcurrentHashMap<>();

    /** What a group is served with. */
    public record Parts(
            RealtimeSettings settings,
            RedisLink redis,
            EventSource source,
            EventAuthorizer authorizer,
            GatewaySender sender,
            GroupRepository groups,
            DeadLetters deadLetters) {}

    public Groups(Parts parts) {
        this.parts = parts;
    }

    public void serve(Channel channel, String groupId) {
        GroupPump running = pumps.get(groupId);
        if (running == null || !running.admit(channel)) {
            GroupPump pump = new GroupPump(groupId, channel.tableId(), parts);
            pump.admit(channel);
            pumps.put(groupId, pump);
            pump.start(() -> pumps.remove(groupId, pump));
        }
    }

    public void settle(Channel channel, String ackId, boolean done) {
        String groupId = channel.request().subscription().groupId();
        GroupPump pump = groupId == null ? null : pumps.get(groupId);
        if (!ACK_ID.matcher(ackId).matches()) {
            throw ErrorCode.INVALID_REQUEST.because("\"id\" must be the ackId of an event.");
        }
        if (pump != null) {
            pump.settle(channel, ackId, done);
        }
    }

    /** Completes when the groups that now have members have lost them and wound up. */
    public Future<?> ended() {
        return Future.join(pumps.values().stream().map(GroupPump::ended).toList());
    }

    public void wakeFor(Set<Long> tableIds) {
        pumps.values().stream()
                .filter(pump -> tableIds.contains(pump.tableId()))
                .forEach(GroupPump::wake);
    }
}
