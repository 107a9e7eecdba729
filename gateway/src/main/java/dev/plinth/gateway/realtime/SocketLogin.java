package dev.plinth.gateway.realtime;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.auth.IdentityContract.Identity;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.time.Deadline;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Who is signed in on a socket. The account never changes, even while the socket waits for a fresh token. */
final class SocketLogin {
    private final Duration grace;
    private @Nullable String token;
    private @Nullable Identity identity;

    /** Null while it is signed in. */
    private @Nullable Deadline signInBy;

    /** @param grace how long the socket may be without a good token */
    SocketLogin(Duration grace) {
        this.grace = grace;
        this.signInBy = Deadline.in(grace);
    }

    Caller caller() {
        return identity == null || signInBy != null ? new Caller.Anonymous() : identity.caller();
    }

    /** Null unless it is thought good. */
    @Nullable
    String token() {
        return signInBy == null ? token : null;
    }

    boolean hasAccount() {
        return identity != null;
    }

    void requireSameAccount(Identity other) {
        if (identity != null && !identity.caller().id().equals(other.caller().id())) {
            throw ErrorCode.FORBIDDEN.because("This socket belongs to another account. Open a new one.");
        }
    }

    boolean differsInAdminRights(Identity other) {
        return identity != null && identity.caller().admin() != other.caller().admin();
    }

    boolean differsInProfile(Identity other) {
        return identity != null
                && !identity.caller().profile().equals(other.caller().profile());
    }

    void signIn(String goodToken, Identity verified) {
        token = goodToken;
        identity = verified;
        signInBy = null;
    }

    void signOut() {
        signInBy = Deadline.in(grace);
    }

    boolean tokenHasExpired(Instant now) {
        return identity != null && signInBy == null && !identity.expires().isAfter(now);
    }

    /** Whether it has been without a good token for too long. */
    boolean isOverdue() {
        return signInBy != null && signInBy.hasPassed();
    }
}
