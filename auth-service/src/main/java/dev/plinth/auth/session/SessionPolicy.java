package dev.plinth.auth.session;

import static dev.plinth.core.settings.SettingRegistry.ACCESS_TOKEN_TTL;
import static dev.plinth.core.settings.SettingRegistry.REFRESH_TOKEN_GRACE;
import static dev.plinth.core.settings.SettingRegistry.REFRESH_TOKEN_TTL;

import dev.plinth.core.settings.Settings;
import java.time.Duration;

/**
 * How long things last.
 *
 * @param idle how long a session lasts after its last refresh
 * @param grace how long a refresh token still works once it has been replaced
 */
public record SessionPolicy(Duration access, Duration idle, Duration grace) {

    public static SessionPolicy from(Settings settings) {
        return new SessionPolicy(
                settings.get(ACCESS_TOKEN_TTL), settings.get(REFRESH_TOKEN_TTL), settings.get(REFRESH_TOKEN_GRACE));
    }
}
