package dev.plinth.auth.session;

import static dev.plinth.auth.storage.AuthRecords.ACCOUNT;
import static dev.plinth.auth.storage.AuthRecords.is;
import static dev.plinth.core.settings.SettingRegistry.LONGEST_LIFETIME;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.token.RandomSecrets;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.auth.Actor;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;
import dev.plinth.core.value.Identifiers;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Named, long-lived tokens that act as their account. Each is shown once and kept only as its digest. */
public final class ApiTokens {
    private static final int MOST_PER_ACCOUNT = 100;
    private static final int LONGEST_NAME = 100;
    private static final String DEFAULT_LIFETIME = "90d";

    private final Bus bus;
    private final AuthRecords records;
    private final Sessions sessions;
    private final AuditLog audit;

    public ApiTokens(Bus bus, Sessions sessions, AuditLog audit) {
        this.bus = bus;
        this.records = new AuthRecords(bus);
        this.sessions = sessions;
        this.audit = audit;
    }

    public static Write revokeAll(String accountId) {
        return new Write.DeleteWhere(StoredApiToken.TABLE, is(ACCOUNT, accountId));
    }

    public AccountContract.ApiToken create(AccountContract.NewApiToken request) {
        Caller.Account caller = request.actor().account("create an API token");
        sessions.requireSession(caller, "create another");
        String token = StoredApiToken.PREFIX + RandomSecrets.next();
        String id = Identifiers.uuid(records.now()).toString();
        ObjectNode row = Json.object()
                .put(AuthRecords.ID, id)
                .put(ACCOUNT, caller.id())
                .put("name", checkedName(request.name()))
                .put(StoredApiToken.DIGEST, Digests.sha256(token))
                .put(
                        AuthRecords.EXPIRES_AT,
                        records.now().plus(lifetime(request.expiresIn())).toString());
        if (find(is(ACCOUNT, caller.id())).size() >= MOST_PER_ACCOUNT) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "An account may have " + MOST_PER_ACCOUNT + " API tokens. Revoke one first.");
        }
        records.write(
                AuthRecords.create(StoredApiToken.TABLE, row),
                entry("api-token.created", caller, request.actor().client(), id));
        return require(caller, id).shown(token);
    }

    public AccountContract.ApiTokens list(Actor actor) {
        Caller.Account caller = actor.account("list your API tokens");
        return new AccountContract.ApiTokens(find(is(ACCOUNT, caller.id())).stream()
                .map(token -> token.shown(null))
                .toList());
    }

    public void revoke(AccountContract.Revoke request) {
        Caller.Account caller = request.actor().account("revoke an API token");
        String id = require(caller, request.id()).id();
        records.write(
                new Write.DeleteWhere(StoredApiToken.TABLE, is(AuthRecords.ID, id)),
                entry("api-token.revoked", caller, request.actor().client(), id));
        IdentityChanges.announceRevocation(bus, caller.id());
    }

    private StoredApiToken require(Caller.Account caller, String id) {
        return find(AuthRecords.owned(caller.id(), id)).stream()
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because("You have no API token with that id."));
    }

    private List<StoredApiToken> find(Filter filter) {
        return records.list(StoredApiToken.TABLE, StoredApiToken.where(filter), StoredApiToken[].class);
    }

    private Write entry(String action, Caller.Account caller, Client client, String id) {
        return audit.entry(
                AuditContract.Entry.by(caller, action, client, Json.object().put("apiToken", id)));
    }

    private static String checkedName(String name) {
        if (name.isBlank() || name.length() > LONGEST_NAME) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"name\" must be from 1 to " + LONGEST_NAME + " characters long.")
                    .with("field", "name");
        }
        return name.strip();
    }

    private static Duration lifetime(@Nullable String text) {
        return Settings.parseDuration(requireNonNullElse(text, DEFAULT_LIFETIME))
                .filter(lifetime -> lifetime.compareTo(LONGEST_LIFETIME) <= 0)
                .orElseThrow(() -> ErrorCode.INVALID_VALUE
                        .because("\"expiresIn\" must be a time such as 12h or 30d, and at most "
                                + LONGEST_LIFETIME.toDays() + "d.")
                        .with("field", "expiresIn"));
    }
}
