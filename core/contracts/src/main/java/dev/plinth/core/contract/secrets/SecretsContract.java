package dev.plinth.core.contract.secrets;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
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

    /**
     * @param state {@code none}, {@code steady}, {@code waiting}, {@code running} or {@code finished}
     * @param inUse the keys that stored values may be under, without which no node starts
     */
    public record EncryptionKey(
            String state,
            @Nullable String current,
            @Nullable String previous,
            boolean previousNeeded,
            List<String> inUse,
            @Nullable Progress rotation) {}

    /**
     * @param done how many of the {@code total} rows or events of the present step have been checked
     * @param unreadable how many values open under neither key
     * @param firstUnreadable where some of those are
     */
    public record Progress(
            Instant startedAt,
            @Nullable Instant finishedAt,
            int step,
            int steps,
            String subject,
            long done,
            long total,
            long reencrypted,
            long unreadable,
            List<String> firstUnreadable) {}

    public record JwtSecret(
            String current,
            @Nullable String previous,
            boolean previousNeeded,
            @Nullable Instant previousNeededUntil) {}
}
