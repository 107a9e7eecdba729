package dev.plinth.auth.session;

import dev.plinth.auth.token.TokenType;
import java.util.UUID;

/**
 * What a session's tokens say.
 *
 * @param sub the account
 * @param sid the session
 * @param generation how many times the session had been refreshed
 */
record SessionClaims(String sub, String sid, int generation) {
    static final TokenType<SessionClaims> ACCESS =
            new TokenType<>("plinth:access:1", SessionClaims.class, "access token", "Refresh it, or sign in again.");

    static final TokenType<SessionClaims> REFRESH =
            new TokenType<>("plinth:refresh:1", SessionClaims.class, "refresh token", "Sign in again.");

    /** Sessions are looked up in batches, which one malformed id must not spoil. */
    SessionClaims {
        sid = UUID.fromString(sid).toString();
    }
}
