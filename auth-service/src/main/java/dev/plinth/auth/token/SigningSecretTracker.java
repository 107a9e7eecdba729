package dev.plinth.auth.token;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.value.Digests;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps, for each signing secret, the time by which every token that it signed will have expired. Every node extends the time
 * of its own secret for as long as it runs, so the time is right however long a rolling restart takes. Blocks.
 */
public final class SigningSecretTracker {
    private static final Logger log = LoggerFactory.getLogger(SigningSecretTracker.class);
    private static final Duration INTERVAL = Duration.ofMinutes(5);
    private static final int FORMAT = 1;

    private final Clock clock;
    private final SignedTokens tokens;
    private final SystemRecords<Stored> records;
    private final String current;
    private final @Nullable String previous;
    private final Duration longestLifetime;
    private volatile @Nullable Instant previousNeededUntil;
    private @Nullable Boolean reportedNeeded;

    record Stored(String state) {}

    record State(int format, Instant neededUntil) {}

    /** @param longestLifetime of any token that this node signs */
    public SigningSecretTracker(Bus bus, SignedTokens tokens, SigningSecret secret, Duration longestLifetime) {
        this.clock = bus.clock();
        this.tokens = tokens;
        this.records = new SystemRecords<>(
                bus, SecretsContract.TABLE, Stored.class, new Selection(List.of("state"), List.of()));
        this.current = Digests.fingerprint(secret.current().getBytes(UTF_8));
        this.previous = secret.previous()
                .map(text -> Digests.fingerprint(text.getBytes(UTF_8)))
                .orElse(null);
        this.longestLifetime = longestLifetime;
    }

    /** One step of a master's loop. */
    public Duration renew() {
        try {
            Instant until = lapseOfNext().plus(INTERVAL);
            if (neededUntil(current).filter(stored -> stored.isAfter(until)).isEmpty()) {
                save(current, until);
            }
            if (previous != null && neededUntil(previous).isEmpty()) {
                save(previous, lapseOfNext());
            }
            report(status());
        } catch (PlinthException refusal) {
            // During an upgrade the schema service may be too old to have made the table.
            if (refusal.code() != ErrorCode.TABLE_NOT_FOUND) {
                throw refusal;
            }
        }
        return INTERVAL;
    }

    public SecretsContract.JwtSecret status() {
        Instant until = previous == null ? null : neededUntil(previous).orElseGet(this::lapseOfNext);
        previousNeededUntil = until;
        return new SecretsContract.JwtSecret(current, previous, until != null && until.isAfter(clock.instant()), until);
    }

    public void measure(ScrapeGauges readings) {
        Instant until = previousNeededUntil;
        readings.gauge(
                "plinth_jwt_secret_previous_needed_seconds",
                "For how long tokens signed with JWT_SECRET_PREVIOUS may still be in date.",
                until == null
                        ? 0
                        : Math.max(0, Duration.between(clock.instant(), until).toSeconds()));
    }

    private void report(SecretsContract.JwtSecret status) {
        if (previous != null && !Objects.equals(reportedNeeded, status.previousNeeded())) {
            reportedNeeded = status.previousNeeded();
            if (status.previousNeeded()) {
                log.info("JWT_SECRET_PREVIOUS is needed until {}", status.previousNeededUntil());
            } else {
                log.info("JWT_SECRET_PREVIOUS can be removed");
            }
        }
    }

    private Instant lapseOfNext() {
        return tokens.expiryAfter(longestLifetime);
    }

    private Optional<Instant> neededUntil(String fingerprint) {
        return records.first(Filter.where("id", Operator.EQUAL, id(fingerprint)))
                .map(stored ->
                        Json.read(stored.state().getBytes(UTF_8), State.class).neededUntil());
    }

    private void save(String fingerprint, Instant until) {
        ObjectNode row = Json.object()
                .put("id", id(fingerprint))
                .put("state", new String(Json.bytes(new State(FORMAT, until)), UTF_8));
        records.write(new Write.Upsert(SecretsContract.TABLE, row, Selection.NOTHING));
    }

    private static String id(String fingerprint) {
        return "jwt-secret " + fingerprint;
    }
}
