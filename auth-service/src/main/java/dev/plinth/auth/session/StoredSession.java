package dev.plinth.auth.session;

import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.filter.Filter;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * A row of the sessions table, with its account.
 *
 * @param passwordStamp of the password that the account had; the session ends when that changes
 * @param rotations when the last few refresh tokens were replaced, in epoch milliseconds, newest first
 */
record StoredSession(
        String id,
        StoredAccount account,
        String passwordStamp,
        int generation,
        List<Long> rotations,
        String address,
        String userAgent,
        Instant createdAt,
        Instant expiresAt) {

    static final String TABLE = "auth_session";
    static final String PASSWORD_STAMP = "passwordStamp";
    static final String GENERATION = "generation";
    static final String ROTATIONS = "rotations";

    private static final int ROTATIONS_KEPT = 16;

    /** Those that expire last, which were used last, come first. */
    static Query where(Filter filter, int limit) {
        Selection selection = new Selection(List.of(Selection.ALL), List.of(StoredAccount.OWNER));
        return new Query(filter, SortKey.parse("-" + AuthRecords.EXPIRES_AT), selection, 0, limit);
    }

    boolean isLive(Instant now) {
        return expiresAt.isAfter(now) && passwordStamp.equals(account.passwordStamp());
    }

    /** Whether the refresh token of an earlier generation was replaced after the given time. */
    boolean replacedAfter(int earlier, Instant time) {
        int age = generation - earlier - 1;
        return age >= 0 && age < rotations.size() && rotations.get(age) > time.toEpochMilli();
    }

    List<Long> rotationsWith(Instant now) {
        return Stream.concat(Stream.of(now.toEpochMilli()), rotations.stream())
                .limit(ROTATIONS_KEPT)
                .toList();
    }

    Instant refreshedAt() {
        return rotations.isEmpty() ? createdAt : Instant.ofEpochMilli(rotations.getFirst());
    }
}
