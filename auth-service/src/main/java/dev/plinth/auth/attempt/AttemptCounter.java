package dev.plinth.auth.attempt;

import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Digests;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Counts attempts over sliding windows of time, in the database, so that all nodes share the count. */
public final class AttemptCounter {
    private static final String TABLE = "auth_attempt";
    private static final String BUCKET = "bucket";
    private static final String AT = "at";

    private final AuthRecords records;

    public record Limit(int most, Duration window) {}

    /** @param name stored only as a digest, since it may hold whatever someone typed as their email */
    public record Bucket(String name, List<Limit> limits) {
        String key() {
            return Digests.sha256(name);
        }
    }

    private record Attempt(Instant at) {}

    public AttemptCounter(AuthRecords records) {
        this.records = records;
    }

    public List<Write> count(List<Bucket> buckets) {
        String now = records.now().toString();
        return buckets.stream()
                .map(bucket -> AuthRecords.create(
                        TABLE, Json.object().put(BUCKET, bucket.key()).put(AT, now)))
                .toList();
    }

    static Write clear(Bucket bucket) {
        return new Write.DeleteWhere(TABLE, AuthRecords.is(BUCKET, bucket.key()));
    }

    /**
     * Refuses with a 429 when any of the buckets is full.
     *
     * @param what completes "Too many …"
     */
    public void requireRoom(List<Bucket> buckets, String what) {
        Instant now = records.now();
        Instant reopens = buckets.stream()
                .flatMap(bucket -> bucket.limits().stream().flatMap(limit -> fullUntil(bucket, limit, now).stream()))
                .max(Comparator.naturalOrder())
                .orElse(now);
        if (reopens.isAfter(now)) {
            long seconds = Duration.between(now, reopens).toSeconds() + 1;
            throw ErrorCode.RATE_LIMITED
                    .because("Too many " + what + ". Try again in " + Math.ceilDiv(seconds, 60) + " min.")
                    .with("retry_after", seconds);
        }
    }

    /** Counting back from the newest, the attempt that fills the limit is the one that must age out. */
    private Optional<Instant> fullUntil(Bucket bucket, Limit limit, Instant now) {
        Filter recent =
                Filter.and(AuthRecords.is(BUCKET, bucket.key()), AuthRecords.after(AT, now.minus(limit.window())));
        Query filling = new Query(recent, SortKey.parse("-" + AT), Selection.DEFAULT, limit.most() - 1L, 1);
        return records.list(TABLE, filling, Attempt[].class).stream()
                .findFirst()
                .map(attempt -> attempt.at().plus(limit.window()));
    }
}
