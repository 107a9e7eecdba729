package dev.plinth.query.keys;

import static dev.plinth.core.settings.SettingRegistry.UPKEEP_INTERVAL;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.ScrapeGauges;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.Identifiers;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One node's part in a rotation: it says which key it seals with, and re-encrypts what is under the previous key once
 * no node seals with that. Nodes take turns only to spare work, since pages may be done twice. Blocks.
 */
final class KeyRotation {
    private static final Logger log = LoggerFactory.getLogger(KeyRotation.class);
    private static final Duration LONGEST_INTERVAL = Duration.ofSeconds(5);
    private static final Duration SHORTEST_HOLD = Duration.ofSeconds(2);
    private static final Duration LOG_INTERVAL = Duration.ofSeconds(10);

    private final Clock clock;
    private final RecordStore store;
    private final Reader reader;

    private final String self;
    private final @Nullable String current;
    private final @Nullable String previous;
    private final Duration interval;
    private final Duration hold;
    private volatile KeysInUse seen = KeysInUse.NONE;
    private List<String> reportedKeys = List.of();
    private String reportedState = "";
    private long reportedAt;

    KeyRotation(Clock clock, Settings settings, RecordStore store, Reader reader) {
        this.clock = clock;
        FieldCipher cipher = FieldCipher.from(settings);
        this.store = store;
        this.reader = reader;

        this.self = Identifiers.text();
        this.current = cipher.fingerprint().orElse(null);
        this.previous = cipher.previousFingerprint().orElse(null);
        this.interval = interval(settings);
        this.hold = hold(settings);
    }

    /** How long a node counts as being there after it has last said so. */
    static Duration hold(Settings settings) {
        Duration hold = interval(settings).multipliedBy(3);
        return hold.compareTo(SHORTEST_HOLD) < 0 ? SHORTEST_HOLD : hold;
    }

    /** Gives how long to rest. After a page that is as long as it took, which leaves the database room for requests. */
    Duration step(Resealer resealer, Catalog catalog) {
        long started = System.nanoTime();
        String to = requireNonNull(current);
        KeysInUse keys = KeysInUse.read(reader, catalog);
        Instant now = clock.instant();
        if (!keys.fingerprints().equals(List.of(to))
                && !keys.isSealingAfter(to, now.plus(hold.multipliedBy(3).dividedBy(4)))) {
            keys = KeysInUse.update(store, catalog, clock, stored -> stored.sealingWith(to, now.plus(hold)));
        }
        RotationPass own = own(keys);
        boolean working = previous != null
                && !isFinished(keys)
                && !keys.isSealingAfter(previous, now)
                && (own == null
                        || own.worker().equals(self)
                        || own.workerUntil().isBefore(now));
        seen = working ? advance(resealer, catalog, keys, requireNonNull(previous), to) : keys;
        report(status(seen));
        return working ? Duration.ofNanos(System.nanoTime() - started) : interval;
    }

    SecretsContract.EncryptionKey status(Catalog catalog) {
        return status(KeysInUse.read(reader, catalog));
    }

    void measure(ScrapeGauges readings) {
        SecretsContract.EncryptionKey status = status(seen);
        SecretsContract.Progress progress = status.rotation();
        readings.gauge(
                "plinth_encryption_key_previous_needed",
                "1 while ENCRYPTION_KEY_PREVIOUS must stay.",
                status.previousNeeded() ? 1 : 0);
        if (progress != null) {
            double within = progress.total() == 0 ? 1 : Math.min(1, (double) progress.done() / progress.total());
            readings.gauge(
                    "plinth_key_rotation_progress",
                    "The share of the rotation's steps that is done.",
                    (progress.step() - 1 + within) / Math.max(1, progress.steps()));
            readings.gauge(
                    "plinth_key_rotation_reencrypted_values",
                    "Values that the rotation has moved to the new key.",
                    progress.reencrypted());
            readings.gauge(
                    "plinth_key_rotation_unreadable_values",
                    "Values that the rotation found under neither key.",
                    progress.unreadable());
        }
    }

    /** The page counts only if no node has sealed with the previous key, or done the same page, in the meantime. */
    private KeysInUse advance(Resealer resealer, Catalog catalog, KeysInUse keys, String from, String to) {
        RotationPass own = own(keys);
        boolean resumed = own != null && !own.isFinished();
        SecretsContract.Progress before = resumed
                ? requireNonNull(own).progress()
                : new SecretsContract.Progress(clock.instant(), null, 0, 0, "", 0, 0, 0, 0, List.of());
        Resealer.Advance advance =
                resealer.next(catalog, resumed ? requireNonNull(own).place() : RotationPass.Place.START, before);
        RotationPass reached =
                new RotationPass(from, to, self, clock.instant().plus(hold), advance.place(), advance.progress());
        return KeysInUse.update(store, catalog, clock, stored -> {
            if (!Objects.equals(stored.rotation(), keys.rotation()) || stored.isSealingAfter(from, clock.instant())) {
                return stored;
            }
            if (reached.isFinished()) {
                return stored.at(reached).without(List.of(from));
            }
            return reached.progress().reencrypted() > 0 ? stored.at(reached).with(from) : stored.at(reached);
        });
    }

    private SecretsContract.EncryptionKey status(KeysInUse keys) {
        RotationPass own = own(keys);
        String state = current == null
                ? "none"
                : previous == null ? "steady" : isFinished(keys) ? "finished" : own == null ? "waiting" : "running";
        return new SecretsContract.EncryptionKey(
                state,
                current,
                previous,
                previous != null && !isFinished(keys),
                keys.fingerprints(),
                own == null ? null : own.progress());
    }

    private @Nullable RotationPass own(KeysInUse keys) {
        RotationPass rotation = keys.rotation();
        return rotation != null
                        && rotation.from().equals(previous)
                        && rotation.to().equals(current)
                ? rotation
                : null;
    }

    private boolean isFinished(KeysInUse keys) {
        RotationPass own = own(keys);
        return own != null && own.isFinished() && !keys.fingerprints().contains(own.from());
    }

    private void report(SecretsContract.EncryptionKey status) {
        if (!status.inUse().equals(reportedKeys)
                && status.inUse().stream().anyMatch(key -> !key.equals(current) && !key.equals(previous))) {
            log.error(
                    "Another node encrypts with a key that this one lacks. Restart it with that as ENCRYPTION_KEY_PREVIOUS.");
        }
        reportedKeys = status.inUse();
        SecretsContract.Progress progress = status.rotation();
        boolean due = status.state().equals("running") && System.nanoTime() - reportedAt > LOG_INTERVAL.toNanos();
        if (previous == null || (status.state().equals(reportedState) && !due)) {
            return;
        }
        reportedState = status.state();
        reportedAt = System.nanoTime();
        if (progress == null) {
            log.info("The rotation of ENCRYPTION_KEY begins when no node encrypts with the previous key any more");
        } else if (progress.finishedAt() == null) {
            log.info(
                    "Rotating ENCRYPTION_KEY: step {} of {}, {}, {} of {}",
                    progress.step(),
                    progress.steps(),
                    progress.subject(),
                    progress.done(),
                    progress.total());
        } else {
            log.info(
                    "The rotation of ENCRYPTION_KEY has finished, with {} values re-encrypted. ENCRYPTION_KEY_PREVIOUS can be removed.",
                    progress.reencrypted());
            if (progress.unreadable() > 0) {
                log.warn(
                        "{} encrypted values open under neither key, such as {}",
                        progress.unreadable(),
                        progress.firstUnreadable().getFirst());
            }
        }
    }

    private static Duration interval(Settings settings) {
        Duration interval = settings.get(UPKEEP_INTERVAL);
        return interval.compareTo(LONGEST_INTERVAL) > 0 ? LONGEST_INTERVAL : interval;
    }
}
