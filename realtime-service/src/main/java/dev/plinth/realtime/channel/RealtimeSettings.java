package dev.plinth.realtime.channel;

import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import java.time.Duration;

/**
 * What the operator may set for consumer groups.
 *
 * @param mostDeliveries how often an event is delivered before it becomes a dead letter
 * @param groupExpiry how long a group outlives its last member
 */
public record RealtimeSettings(
        Limits limits,
        FieldCipher cipher,
        Duration ackTimeout,
        int mostDeliveries,
        int groupsPerAccount,
        Duration groupExpiry) {
    public static RealtimeSettings from(Settings settings) {
        return new RealtimeSettings(
                Limits.from(settings),
                FieldCipher.from(settings),
                settings.duration("REALTIME_ACK_TIMEOUT", Duration.ofSeconds(30)),
                settings.integer("REALTIME_MAX_DELIVERIES", 10, 1, 10_000),
                settings.integer("REALTIME_MAX_GROUPS", 100, 0, 10_000),
                settings.duration("REALTIME_GROUP_EXPIRY", Duration.ofDays(7)));
    }
}
