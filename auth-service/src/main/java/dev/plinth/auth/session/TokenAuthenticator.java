package dev.plinth.auth.session;

import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.auth.IdentityContract.Identity;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.value.Digests;
import io.vertx.core.Future;
import java.time.Duration;

/**
 * Says whose token a token is. What the database said is remembered briefly and dropped on any hint of a change, so a
 * revocation holds at once, or within seconds when the hint is lost. Belongs to one event loop.
 */
public final class TokenAuthenticator {
    private static final Duration REMEMBERED_FOR = Duration.ofSeconds(3);

    private final Bus bus;
    private final SignedTokens tokens;
    private final BatchedLookup<StoredSession> sessions;
    private final BatchedLookup<StoredApiToken> apiTokens;

    public TokenAuthenticator(Bus bus, SignedTokens tokens) {
        AuthRecords records = new AuthRecords(bus);
        this.bus = bus;
        this.tokens = tokens;
        this.sessions = new BatchedLookup<>(
                REMEMBERED_FOR,
                ids -> records.fetch(
                        StoredSession.TABLE,
                        StoredSession.where(Filter.where(AuthRecords.ID, Operator.IN, ids), ids.size()),
                        StoredSession[].class),
                StoredSession::id);
        this.apiTokens = new BatchedLookup<>(
                REMEMBERED_FOR,
                digests -> records.fetch(
                        StoredApiToken.TABLE,
                        StoredApiToken.where(Filter.where(StoredApiToken.DIGEST, Operator.IN, digests)),
                        StoredApiToken[].class),
                StoredApiToken::digest);
    }

    public Future<?> start() {
        return IdentityChanges.watch(bus, this::forget, () -> {
            sessions.forgetAll();
            apiTokens.forgetAll();
        });
    }

    public Future<Identity> verify(IdentityContract.Token token) {
        return token.value().startsWith(StoredApiToken.PREFIX)
                ? ofApiToken(token.value())
                : ofAccessToken(token.value());
    }

    private Future<Identity> ofAccessToken(String token) {
        return tokens.verify(SessionClaims.ACCESS, token)
                .compose(verified -> sessions.find(verified.claims().sid())
                        .map(found -> found.filter(
                                        session -> session.isLive(bus.clock().instant()))
                                .map(session ->
                                        new Identity(session.account().signedInWith(session.id()), verified.expires()))
                                .orElseThrow(() ->
                                        ErrorCode.INVALID_TOKEN.because("The session has ended. Sign in again."))));
    }

    private Future<Identity> ofApiToken(String token) {
        return apiTokens
                .find(Digests.sha256(token))
                .map(found -> found.filter(
                                stored -> stored.expiresAt().isAfter(bus.clock().instant()))
                        .map(stored -> new Identity(stored.account().signedInWith(stored.id()), stored.expiresAt()))
                        .orElseThrow(() ->
                                ErrorCode.INVALID_TOKEN.because("The API token is unknown, expired or revoked.")));
    }

    private void forget(String accountId) {
        sessions.forget(session -> session.account().id().equals(accountId));
        apiTokens.forget(token -> token.account().id().equals(accountId));
    }
}
