package dev.plinth.auth.account;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.attempt.PasswordGuard;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.session.Sessions;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.OwnRecord;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import io.vertx.core.Future;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An account's changes to itself. Everything is checked before anything is written. */
public final class SelfService {
    private final AuthRecords records;
    private final Accounts accounts;
    private final OwnRecord ownRecord;
    private final PasswordHasher passwords;
    private final PasswordGuard guard;
    private final Sessions sessions;
    private final EmailVerification verification;
    private final AuditLog audit;
    private final Bus bus;

    public SelfService(
            Bus bus,
            PasswordHasher passwords,
            PasswordGuard guard,
            Sessions sessions,
            EmailVerification verification,
            AuditLog audit) {
        this.bus = bus;
        this.records = new AuthRecords(bus);
        this.accounts = new Accounts(records);
        this.ownRecord = new OwnRecord(bus);
        this.passwords = passwords;
        this.guard = guard;
        this.sessions = sessions;
        this.verification = verification;
        this.audit = audit;
    }

    public Future<JsonNode> read(AccountContract.Read request) {
        return ownRecord.read(request.actor().account("see your account"), request.bigNumbersAsText());
    }

    public JsonNode update(AccountContract.Update request) {
        Caller.Account caller = request.reply().actor().account("change your account");
        Client client = request.reply().actor().client();
        StoredAccount account = accounts.require(caller.id());
        ObjectNode credentials = newCredentials(request, caller, account, client);
        if (!request.columns().isEmpty()) {
            ownRecord.write(caller, request.columns()).await();
        }
        if (!credentials.isEmpty()) {
            replace(credentials, caller, account, client);
        }
        StoredAccount updated = accounts.require(caller.id());
        if (credentials.has(SystemTables.EMAIL)) {
            verification.offer(updated, client);
        }
        return ownRecord
                .read(
                        updated.signedInWith(caller.credentialId()),
                        request.reply().bigNumbersAsText())
                .await();
    }

    private ObjectNode newCredentials(
            AccountContract.Update request, Caller.Account caller, StoredAccount account, Client client) {
        Optional<Email> email = Optional.ofNullable(request.email())
                .map(Email::require)
                .filter(given -> !given.value().equals(account.email()));
        Optional<String> password = Optional.ofNullable(request.password());
        ObjectNode values = Json.object();
        if (email.isPresent() || password.isPresent()) {
            sessions.requireSession(caller, "change the email or the password");
            requireCurrentPassword(request.currentPassword(), account, client);
        }
        email.ifPresent(given -> {
            guard.requireUnused(given, client);
            values.put(SystemTables.EMAIL, given.value()).put(StoredAccount.EMAIL_VERIFIED, false);
        });
        password.ifPresent(given -> values.put(SystemTables.PASSWORD, passwords.hash(given)));
        return values;
    }

    /** A wrong one is a 403, since a client takes a 401 to mean that its token has lapsed. */
    private void requireCurrentPassword(@Nullable String given, StoredAccount account, Client client) {
        if (account.passwordHash() == null) {
            throw ErrorCode.FORBIDDEN.because(
                    "This account has no password yet. Set one through a password reset first.");
        }
        if (given == null) {
            throw ErrorCode.INVALID_REQUEST
                    .because("Give \"currentPassword\" to change the email or the password.")
                    .with("field", "currentPassword");
        }
        if (guard.tryPassword(new Email(account.email()), given, client).isEmpty()) {
            throw ErrorCode.FORBIDDEN.because("\"currentPassword\" is wrong.").with("field", "currentPassword");
        }
    }

    private void replace(ObjectNode credentials, Caller.Account caller, StoredAccount account, Client client) {
        String newHash = credentials.path(SystemTables.PASSWORD).textValue();
        Write[] alongside =
                newHash == null ? new Write[0] : new Write[] {Sessions.keepThrough(caller.credentialId(), newHash)};
        if (!accounts.updateIfUnchanged(account, credentials, alongside)) {
            throw ErrorCode.CONFLICT.because(
                    "The email or the password was changed by another request. Sign in again.");
        }
        IdentityChanges.announceRevocation(bus, account.id());
        if (newHash != null) {
            records.write(audit.entry("password.changed", account, client));
        }
        String newEmail = credentials.path(SystemTables.EMAIL).textValue();
        if (newEmail != null) {
            records.write(
                    audit.entry("email.changed", account, client, Json.object().put("to", newEmail)));
            guard.trust(new Email(newEmail), client);
        }
    }
}
