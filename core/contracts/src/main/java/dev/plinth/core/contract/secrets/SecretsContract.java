package dev.plinth.core.contract.secrets;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state of the operator's secrets. A key is only ever named by its fingerprint. */
public final class SecretsContract {
    /** The system table that keeps it: an {@code id}, and a {@code state} in JSON. */
    public static final String TABLE = "plinth_keys";

    public static final Endpoint<Nothing, EncryptionKey> ENCRYPTION_KEY =
            Endpoint.read("query.encryption-key", Nothing.class, EncryptionKey.class);
    public static final Endpoint<Nothing, JwtSecret> JWT_SECRET =
            Endpoint.read("auth.jwt-secret", Nothing.class, JwtSecret.class);

    private SecretsContract() {}

    /** No node starts without the keys that are in use. */
    public record EncryptionKey(
            @Choices({"none", "steady", "waiting", "running", "finished"})
            String state,

            @Nullable String current,
            @Nullable String previous,
            boolean previousNeeded,

            @Doc("The keys that stored values may be under.")
            List<String> inUse,

            @Nullable Progress rotation) {}

    /** @param firstUnreadable where some of the unreadable values are */
    @Named("KeyRotation")
    public record Progress(
            Instant startedAt,
            @Nullable Instant finishedAt,
            int step,
            int steps,

            @Doc("The table or the events of the present step.")
            String subject,

            @Doc("Rows or events of the present step.") long done,
            long total,
            long reencrypted,
            @Doc("Values that open under neither key.") long unreadable,
            List<String> firstUnreadable) {}

    public record JwtSecret(
            String current,
            @Nullable String previous,
            boolean previousNeeded,
            @Nullable Instant previousNeededUntil) {}
}
