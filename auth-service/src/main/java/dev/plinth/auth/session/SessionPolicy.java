package dev.plinth.auth.session;

import dev.plinth.auth.settings.Lifetime;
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
                Lifetime.setting(settings, "ACCESS_TOKEN_TTL", Duration.ofMinutes(15)),
                Lifetime.setting(settings, "REFRESH_TOKEN_TTL", Duration.ofDays(30)),
                Lifetime.setting(settings, "REFRESH_TOKEN_GRACE", Duration.ofSeconds(10)));
    }
}
