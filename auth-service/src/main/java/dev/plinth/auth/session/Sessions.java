package dev.plinth.auth.session;

import static dev.plinth.auth.storage.AuthRecords.ACCOUNT;
import static dev.plinth.auth.storage.AuthRecords.EXPIRES_AT;
import static dev.plinth.auth.storage.AuthRecords.ID;
import static dev.plinth.auth.storage.AuthRecords.is;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.OwnRecord;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import java.time.Instant;
import java.util.List;

/**
 * Opens and refreshes sessions. A refresh token names its session and generation, so no token is stored, and two tabs
 * that refresh at once end up in the same generation.
 */
public final class Sessions {
    private final AuthRecords records;
    private final SignedTokens tokens;
    private final SessionPolicy policy;
    private final Revocations revocations;
    private final OwnRecord ownRecord;
    private final AuditLog audit;

    public Sessions(Bus bus, SignedTokens tokens, SessionPolicy policy, AuditLog audit) {
        this.records = new AuthRecords(bus);
        this.tokens = tokens;
        this.policy = policy;
        this.revocations = new Revocations(bus, tokens, audit);
        this.ownRecord = new OwnRecord(bus);
        this.audit = audit;
    }

    /** Lets one session outlive the change of password that it made. */
    public static Write keepThrough(String sessionId, String newPasswordHash) {
        return AuthRecords.update(
                StoredSession.TABLE,
                is(ID, sessionId),
                Json.object().put(StoredSession.PASSWORD_STAMP, StoredAccount.stampOf(newPasswordHash)));
    }

    /** @param method how the person proved who they are, for the audit log */
    public SignedIn open(StoredAccount account, Client client, String method) {
        String id = Identifiers.uuid(records.now()).toString();
        ObjectNode row = state(0, List.of(), client)
                .put(ID, id)
                .put(ACCOUNT, account.id())
                .put(StoredSession.PASSWORD_STAMP, account.passwordStamp());
        records.write(
                AuthRecords.create(StoredSession.TABLE, row),
                audit.entry(
                        "session.opened",
                        account,
                        client,
                        Json.object().put("session", id).put("method", method)));
        return signedIn(account, id, 0);
    }

    public SignedIn refresh(SignInContract.Refresh request) {
        SessionClaims claims = tokens.verify(SessionClaims.REFRESH, request.refreshToken())
                .await()
                .claims();
        StoredSession session = live(claims.sid());
        if (session.generation() == claims.generation()) {
            if (rotate(session, request.client())) {
                return signedIn(session.account(), session.id(), session.generation() + 1);
            }
            session = live(claims.sid());
        }
        if (session.replacedAfter(claims.generation(), records.now().minus(policy.grace()))) {
            return signedIn(session.account(), session.id(), session.generation());
        }
        revocations.end(session, "session.token-reused", request.client());
        throw SessionClaims.REFRESH.refusal("has been used before, so its session was ended in case it was stolen");
    }

    /** Refuses an API token, which must not be able to make itself a way back in. */
    public void requireSession(Caller.Account caller, String what) {
        if (!records.exists(StoredSession.TABLE, is(ID, caller.credentialId()))) {
            throw ErrorCode.FORBIDDEN.because("An API token may not " + what + ". Sign in to do that.");
        }
    }

    private StoredSession live(String id) {
        return records.list(StoredSession.TABLE, StoredSession.where(is(ID, id), 1), StoredSession[].class).stream()
                .filter(session -> session.isLive(records.now()))
                .findFirst()
                .orElseThrow(() -> SessionClaims.REFRESH.refusal("belongs to a session that has ended"));
    }

    /** False when another request rotated it first. */
    private boolean rotate(StoredSession session, Client client) {
        return records.matched(AuthRecords.update(
                StoredSession.TABLE,
                Filter.and(is(ID, session.id()), is(StoredSession.GENERATION, session.generation())),
                state(session.generation() + 1, session.rotationsWith(records.now()), client)));
    }

    private ObjectNode state(int generation, List<Long> rotations, Client client) {
        return Json.object()
                .put(StoredSession.GENERATION, generation)
                .put("address", client.address())
                .put("userAgent", client.userAgent())
                .put(EXPIRES_AT, tokens.expiryAfter(policy.idle()).toString())
                .set(StoredSession.ROTATIONS, Json.tree(rotations));
    }

    private SignedIn signedIn(StoredAccount account, String sessionId, int generation) {
        SessionClaims claims = new SessionClaims(account.id(), sessionId, generation);
        Instant expires = tokens.expiryAfter(policy.access());
        return new SignedIn(
                tokens.sign(SessionClaims.ACCESS, claims, expires),
                tokens.sign(SessionClaims.REFRESH, claims, tokens.expiryAfter(policy.idle())),
                expires.toEpochMilli(),
                ownRecord.read(account.signedInWith(sessionId), false).await());
    }
}
