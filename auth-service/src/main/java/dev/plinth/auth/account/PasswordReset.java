package dev.plinth.auth.account;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.attempt.PasswordGuard;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.mail.LinkMail;
import dev.plinth.auth.oauth.ProviderAccounts;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.session.ApiTokens;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.auth.token.TokenType;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.IdentityChanges;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Optional;

/**
 * Lets whoever reads an account's email choose a new password. A link holds a stamp of the password that it replaces,
 * so it works once. A reset ends every session, API token and link to a provider, since an intruder may have made them.
 */
public final class PasswordReset {
    private static final Duration LIFETIME = Duration.ofMinutes(60);
    private static final TokenType<Claims> TOKEN_TYPE =
            new TokenType<>("plinth:reset-password:1", Claims.class, "reset link", "Ask for a new one.");

    private final Bus bus;
    private final AuthRecords records;
    private final Accounts accounts;
    private final SignedTokens tokens;
    private final PasswordHasher passwords;
    private final PasswordGuard guard;
    private final LinkMail mail;
    private final AuditLog audit;

    private record Claims(String sub, String email, String stamp) {
        static Claims of(StoredAccount account) {
            return new Claims(account.id(), account.email(), account.passwordStamp());
        }
    }

    public PasswordReset(
            Bus bus,
            SignedTokens tokens,
            PasswordHasher passwords,
            PasswordGuard guard,
            LinkMail mail,
            AuditLog audit) {
        this.bus = bus;
        this.records = new AuthRecords(bus);
        this.accounts = new Accounts(records);
        this.tokens = tokens;
        this.passwords = passwords;
        this.guard = guard;
        this.mail = mail;
        this.audit = audit;
    }

    public void request(MailLinkContract.ResetRequest request) {
        Email email = Email.require(request.email());
        mail.send("password reset", email, request.client(), mailer -> {
            Optional<StoredAccount> account = accounts.withEmail(email);
            if (account.isEmpty()) {
                return Future.succeededFuture();
            }
            records.write(audit.entry("password.reset-requested", account.get(), request.client()));
            String token = tokens.sign(TOKEN_TYPE, Claims.of(account.get()), tokens.expiryAfter(LIFETIME));
            return mailer.sendReset(email, token, LIFETIME);
        });
    }

    public void confirm(MailLinkContract.Reset request) {
        Claims claims = tokens.verify(TOKEN_TYPE, request.token()).await().claims();
        StoredAccount account = accounts.withId(claims.sub())
                .filter(found -> Claims.of(found).equals(claims))
                .orElseThrow(PasswordReset::spent);
        ObjectNode values = Json.object()
                .put(SystemTables.PASSWORD, passwords.hash(request.password()))
                .put(StoredAccount.EMAIL_VERIFIED, true);
        if (!accounts.updateIfUnchanged(
                account, values, ApiTokens.revokeAll(account.id()), ProviderAccounts.unlinkAll(account.id()))) {
            throw spent();
        }
        IdentityChanges.announceRevocation(bus, account.id());
        records.write(audit.entry("password.reset", account, request.client()));
        guard.trust(new Email(account.email()), request.client());
    }

    private static PlinthException spent() {
        return TOKEN_TYPE.refusal("has been used, or was sent before the account changed");
    }
}
