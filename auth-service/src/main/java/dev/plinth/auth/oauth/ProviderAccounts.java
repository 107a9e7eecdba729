package dev.plinth.auth.oauth;

import static dev.plinth.auth.storage.AuthRecords.is;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;

/** Finds, links or creates the account of someone whom a provider vouches for. */
public final class ProviderAccounts {
    private static final String TABLE = "auth_identity";

    private final AuthRecords records;
    private final Accounts accounts;
    private final AuditLog audit;
    private final boolean registration;

    public ProviderAccounts(AuthRecords records, AuditLog audit, boolean registration) {
        this.records = records;
        this.accounts = new Accounts(records);
        this.audit = audit;
        this.registration = registration;
    }

    public static Write unlinkAll(String accountId) {
        return new Write.DeleteWhere(TABLE, is(AuthRecords.ACCOUNT, accountId));
    }

    StoredAccount accountOf(ExternalIdentity identity, Client client) {
        return records.first(
                        TABLE,
                        Filter.and(is("provider", identity.provider()), is("subject", identity.subject())),
                        JsonNode[].class)
                .map(link -> accounts.require(
                        link.path(AuthRecords.ACCOUNT).path(AuthRecords.ID).asText()))
                .orElseGet(() -> firstVisit(identity, client));
    }

    private StoredAccount firstVisit(ExternalIdentity identity, Client client) {
        Email email = identity.verifiedEmail()
                .orElseThrow(() -> ErrorCode.FORBIDDEN.because(
                        identity.provider() + " gave no verified email address. Verify yours there first."));
        return accounts.withEmail(email)
                .map(account -> link(identity, account, client))
                .orElseGet(() -> register(identity, email));
    }

    /** Anyone can register an address that is not theirs, and would then share the account with its real owner. */
    private StoredAccount link(ExternalIdentity identity, StoredAccount account, Client client) {
        if (!account.emailVerified()) {
            throw ErrorCode.CONFLICT.because(
                    "An account has this email but has not verified it. Verify it, or reset its password, and then try again.");
        }
        records.write(
                linkRow(identity, account.id()),
                audit.entry("provider.linked", account, client, Json.object().put("provider", identity.provider())));
        return account;
    }

    private StoredAccount register(ExternalIdentity identity, Email email) {
        if (!registration) {
            throw Accounts.registrationClosed();
        }
        ObjectNode draft = accounts.draft(email).put(StoredAccount.EMAIL_VERIFIED, true);
        return accounts.create(
                draft, linkRow(identity, draft.path(AuthRecords.ID).asText()));
    }

    private static Write linkRow(ExternalIdentity identity, String accountId) {
        return AuthRecords.create(
                TABLE,
                Json.object()
                        .put("provider", identity.provider())
                        .put("subject", identity.subject())
                        .put(AuthRecords.ACCOUNT, accountId));
    }
}
