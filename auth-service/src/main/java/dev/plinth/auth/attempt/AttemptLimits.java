package dev.plinth.auth.attempt;

import static dev.plinth.core.settings.SettingRegistry.AUTH_RATE_LIMIT_PER_ADDRESS;
import static dev.plinth.core.settings.SettingRegistry.AUTH_RATE_LIMIT_PER_DAY;
import static dev.plinth.core.settings.SettingRegistry.AUTH_RATE_LIMIT_PER_HOUR;

import dev.plinth.auth.storage.Email;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.List;

/** How many attempts an email and a network are allowed. Each kind of attempt is counted apart. */
public record AttemptLimits(int perHour, int perDay, int perAddress) {

    public static AttemptLimits from(Settings settings) {
        return new AttemptLimits(
                settings.get(AUTH_RATE_LIMIT_PER_HOUR),
                settings.get(AUTH_RATE_LIMIT_PER_DAY),
                settings.get(AUTH_RATE_LIMIT_PER_ADDRESS));
    }

    public AttemptCounter.Bucket ofEmail(String kind, Email email) {
        return new AttemptCounter.Bucket(
                kind + " email " + email.value(),
                List.of(
                        new AttemptCounter.Limit(perHour, Duration.ofHours(1)),
                        new AttemptCounter.Limit(perDay, Duration.ofDays(1))));
    }

    public AttemptCounter.Bucket ofNetwork(String kind, Client client) {
        return new AttemptCounter.Bucket(
                kind + " network " + client.network(),
                List.of(new AttemptCounter.Limit(perAddress, Duration.ofHours(1))));
    }
}
