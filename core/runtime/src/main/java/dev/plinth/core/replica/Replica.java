package dev.plinth.core.replica;

import static dev.plinth.core.settings.SettingRegistry.HOSTNAME;
import static dev.plinth.core.settings.SettingRegistry.JWT_SECRET;
import static dev.plinth.core.settings.SettingRegistry.MASTER_URL;
import static dev.plinth.core.settings.SettingRegistry.PUBLIC_URL;
import static dev.plinth.core.settings.SettingRegistry.REPLICA_ID;
import static dev.plinth.core.settings.SettingRegistry.REPLICA_MODE;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;
import java.time.Clock;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a server that reads from the database's own replica, and leaves writing to the master.
 *
 * @param masterUrl with no slash at its end
 * @param secret the master's {@code JWT_SECRET}
 */
public record Replica(String id, String masterUrl, @Nullable String publicUrl, String secret) {
    public static final Pattern ID = Pattern.compile("[\\w.-]{1,64}");

    /** Empty on a master. */
    public static Optional<Replica> from(Settings settings) {
        return switch (settings.get(REPLICA_MODE)) {
            case MASTER -> Optional.empty();
            case REPLICA -> Optional.of(read(settings));
        };
    }

    public static boolean isMaster(Settings settings) {
        return from(settings).isEmpty();
    }

    public PlinthException readOnly() {
        return ErrorCode.READ_ONLY_REPLICA
                .because("This server is a read-only replica. Send that to the master, " + masterUrl + ".")
                .with("masterUrl", masterUrl);
    }

    public PlinthException masterUnreachable() {
        return ErrorCode.UNAVAILABLE
                .because("This server is a replica, and its master does not answer. Try again shortly.")
                .with("masterUrl", masterUrl);
    }

    /** Shows the master that a request comes from a replica. */
    public String token(Clock clock) {
        return ReplicaTokens.issue(secret, clock.instant());
    }

    @Override
    public String toString() {
        return "replica " + id;
    }

    private static Replica read(Settings settings) {
        String secret = settings.get(JWT_SECRET)
                .filter(ReplicaTokens::isStrong)
                .orElseThrow(
                        () -> new StartupException("A replica needs the master's JWT_SECRET, of 32 or more bytes."));
        String place = settings.get(HOSTNAME) + " " + settings.dataDirectory();
        String id = settings.get(REPLICA_ID)
                .orElse("replica-" + Digests.sha256(place).substring(0, 8));
        if (!ID.matcher(id).matches()) {
            throw settings.invalid(REPLICA_ID, "up to 64 letters, digits, dots, dashes and underscores");
        }
        return new Replica(
                id,
                address(settings, MASTER_URL),
                settings.isSet(PUBLIC_URL) ? address(settings, PUBLIC_URL) : null,
                secret);
    }

    /** It is shown to clients, so it may hold no password, and a refusal does not quote it. */
    private static String address(Settings settings, Setting<Optional<String>> setting) {
        String text = settings.get(setting).orElse("").replaceFirst("/+$", "");
        if (!text.matches("https?://([A-Za-z0-9.-]+|\\[[\\p{XDigit}:]+])(:\\d{1,5})?(/[\\w./~-]{1,200})?")) {
            throw new StartupException(
                    setting.name() + " must be an address such as https://api.example.com on a replica.");
        }
        return text;
    }
}
