package dev.plinth.auth.session;

import static dev.plinth.auth.storage.AuthRecords.ACCOUNT;
import static dev.plinth.auth.storage.AuthRecords.ID;
import static dev.plinth.auth.storage.AuthRecords.is;

import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.auth.Actor;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.util.stream.Stream;

/** Lists an account's sessions and ends them. */
public final class Revocations {
    private static final int MOST_LISTED = 1_000;

    private final Bus bus;
    private final AuthRecords records;
    private final SignedTokens tokens;
    private final AuditLog audit;

    public Revocations(Bus bus, SignedTokens tokens, AuditLog audit) {
        this.bus = bus;
        this.records = new AuthRecords(bus);
        this.tokens = tokens;
        this.audit = audit;
    }

    public AccountContract.Sessions list(Actor actor) {
        Caller.Account caller = actor.account("list your sessions");
        return new AccountContract.Sessions(find(is(ACCOUNT, caller.id()))
                .filter(session -> session.isLive(records.now()))
                .map(session -> new AccountContract.Session(
                        session.id(),
                        session.id().equals(caller.credentialId()),
                        session.address(),
                        session.userAgent(),
                        session.createdAt(),
                        session.refreshedAt(),
                        session.expiresAt()))
                .toList());
    }

    /** Succeeds also when the session has already ended. */
    public void logout(SignInContract.Logout request) {
        SessionClaims claims = claimsOf(request).await().claims();
        find(is(ID, claims.sid())).forEach(session -> end(session, "session.closed", request.client()));
    }

    public void revoke(AccountContract.Revoke request) {
        Caller.Account caller = request.actor().account("end a session");
        StoredSession session = find(AuthRecords.owned(caller.id(), request.id()))
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because("You have no session with that id."));
        end(session, "session.revoked", request.actor().client());
    }

    public void revokeOthers(Actor actor) {
        Caller.Account caller = actor.account("end your other sessions");
        Filter others = Filter.and(is(ACCOUNT, caller.id()), new Filter.Not(is(ID, caller.credentialId())));
        records.write(
                new Write.DeleteWhere(StoredSession.TABLE, others),
                audit.entry(AuditContract.Entry.by(caller, "session.others-revoked", actor.client(), Json.object())));
        IdentityChanges.announceRevocation(bus, caller.id());
    }

    void end(StoredSession session, String action, Client client) {
        records.write(
                new Write.DeleteWhere(StoredSession.TABLE, is(ID, session.id())),
                audit.entry(action, session.account(), client, Json.object().put("session", session.id())));
        IdentityChanges.announceRevocation(bus, session.account().id());
    }

    private Future<SignedTokens.Verified<SessionClaims>> claimsOf(SignInContract.Logout request) {
        String accessToken = request.accessToken();
        String refreshToken = request.refreshToken();
        Future<SignedTokens.Verified<SessionClaims>> byAccessToken = accessToken == null
                ? Future.failedFuture(
                        ErrorCode.UNAUTHENTICATED.because(
                                "Send the session's access token in the Authorization header, or a valid \"refreshToken\" in the body."))
                : tokens.verify(SessionClaims.ACCESS, accessToken);
        return refreshToken == null
                ? byAccessToken
                : tokens.verify(SessionClaims.REFRESH, refreshToken).recover(_ -> byAccessToken);
    }

    private Stream<StoredSession> find(Filter filter) {
        return records
                .list(StoredSession.TABLE, StoredSession.where(filter, MOST_LISTED), StoredSession[].class)
                .stream();
    }
}
