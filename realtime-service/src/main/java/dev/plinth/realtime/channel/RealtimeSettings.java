package dev.plinth.realtime.channel;

import static dev.plinth.core.settings.SettingRegistry.REALTIME_ACK_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_GROUP_EXPIRY;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_MAX_DELIVERIES;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_MAX_GROUPS;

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
                settings.get(REALTIME_ACK_TIMEOUT),
                settings.get(REALTIME_MAX_DELIVERIES),
                settings.get(REALTIME_MAX_GROUPS),
                settings.get(REALTIME_GROUP_EXPIRY));
    }
}
