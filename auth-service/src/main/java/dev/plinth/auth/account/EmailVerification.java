package dev.plinth.auth.account;

import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.mail.LinkMail;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.auth.token.TokenType;
import dev.plinth.core.contract.auth.Actor;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Proves that an account's owner reads its email. */
public final class EmailVerification {
    private static final Logger log = LoggerFactory.getLogger(EmailVerification.class);
    /** No other mailed link lasts as long. */
    public static final Duration LIFETIME = Duration.ofHours(24);

    private static final TokenType<Claims> TOKEN_TYPE =
            new TokenType<>("plinth:verify-email:1", Claims.class, "verification link", "Ask for a new one.");

    private final AuthRecords records;
    private final Accounts accounts;
    private final SignedTokens tokens;
    private final LinkMail mail;
    private final AuditLog audit;

    private record Claims(String sub, String email) {}

    public EmailVerification(AuthRecords records, SignedTokens tokens, LinkMail mail, AuditLog audit) {
        this.records = records;
        this.accounts = new Accounts(records);
        this.tokens = tokens;
        this.mail = mail;
        this.audit = audit;
    }

    public void request(Actor actor) {
        StoredAccount account =
                accounts.require(actor.account("verify your email").id());
        if (!account.emailVerified()) {
            send(account, actor.client());
        }
    }

    /** For a new address. The change that brought it stands whether or not a mail can go out. */
    void offer(StoredAccount account, Client client) {
        try {
            if (mail.isAvailable()) {
                send(account, client);
            }
        } catch (PlinthException refusal) {
            log.warn("Sent no verification mail to account {}: {}", account.id(), refusal.getMessage());
        }
    }

    public void confirm(MailLinkContract.Verification request) {
        Claims claims = tokens.verify(TOKEN_TYPE, request.token()).await().claims();
        StoredAccount account = accounts.withId(claims.sub())
                .filter(found -> found.email().equals(claims.email()))
                .orElseThrow(EmailVerification::outdated);
        if (account.emailVerified()) {
            return;
        }
        if (!accounts.updateIfUnchanged(account, Json.object().put(StoredAccount.EMAIL_VERIFIED, true))) {
            throw outdated();
        }
        records.write(audit.entry("email.verified", account, request.client()));
    }

    private void send(StoredAccount account, Client client) {
        Email email = Email.require(account.email());
        String token = tokens.sign(TOKEN_TYPE, new Claims(account.id(), account.email()), tokens.expiryAfter(LIFETIME));
        mail.send("email verification", email, client, mailer -> mailer.sendVerification(email, token, LIFETIME));
    }

    private static PlinthException outdated() {
        return TOKEN_TYPE.refusal("was sent before the account changed");
    }
}
