package dev.plinth.auth.attempt;

import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.ExpiringFlags;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * The one place where a password is tried, under the limits on failed attempts. It does the same work whether or not
 * the email has an account.
 *
 * <p>Failures from a network that the account has signed in from are counted apart from all others, so that a stranger
 * cannot lock the owner out.
 */
public final class PasswordGuard {
    private static final String KIND = "password";
    private static final Duration FAMILIAR_FOR = Duration.ofDays(90);

    /** Bounds how far guesses sent at once, for different emails, can overshoot the limit of their network. */
    private static final int TRIED_AT_ONCE = 8;

    private final AuthRecords records;
    private final Accounts accounts;
    private final AttemptCounter attempts;
    private final ExpiringFlags flags;
    private final AttemptLimits limits;
    private final PasswordHasher passwords;
    private final AuditLog audit;
    private final KeyedLock lock = new KeyedLock(TRIED_AT_ONCE);

    public PasswordGuard(AuthRecords records, AttemptLimits limits, PasswordHasher passwords, AuditLog audit) {
        this.records = records;
        this.accounts = new Accounts(records);
        this.attempts = new AttemptCounter(records);
        this.flags = new ExpiringFlags(records);
        this.limits = limits;
        this.passwords = passwords;
        this.audit = audit;
    }

    /** The account, if this is its password. Refuses with a 429, without trying it, once a limit is reached. */
    public Optional<StoredAccount> tryPassword(Email email, String password, Client client) {
        return lock.withLock(email.value(), () -> {
            AttemptCounter.Bucket own = familiarBucket(email, client);
            List<AttemptCounter.Bucket> buckets = flags.isSet(own.key())
                    ? List.of(own)
                    : List.of(limits.ofEmail(KIND, email), limits.ofNetwork(KIND, client));
            attempts.requireRoom(buckets, "failed attempts");
            Optional<Accounts.Secret> secret = accounts.secretOf(email);
            String hash = secret.map(Accounts.Secret::password).orElse(null);
            if (passwords.matches(password, hash)) {
                trust(email, client);
                return accounts.withEmail(email).filter(account -> Objects.equals(account.passwordHash(), hash));
            }
            List<Write> writes = new ArrayList<>(attempts.count(buckets));
            writes.add(audit.entry(new AuditContract.Entry(
                    "password.rejected",
                    secret.map(Accounts.Secret::id).orElse(null),
                    email.value(),
                    client,
                    Json.object())));
            records.write(writes);
            return Optional.empty();
        });
    }

    /** Refusing a taken email tells that it has an account, so each refusal counts against the network. */
    public void requireUnused(Email email, Client client) {
        List<AttemptCounter.Bucket> buckets = List.of(limits.ofNetwork("taken email", client));
        attempts.requireRoom(buckets, "attempts with emails that are taken");
        if (accounts.withEmail(email).isPresent()) {
            records.write(attempts.count(buckets));
            throw ErrorCode.UNIQUE_VIOLATION
                    .because("An account with this email already exists.")
                    .with("field", SystemTables.EMAIL);
        }
    }

    /** The account's owner has proved to be at this network: it becomes familiar, and its failures are forgiven. */
    public void trust(Email email, Client client) {
        AttemptCounter.Bucket own = familiarBucket(email, client);
        flags.set(own.key(), FAMILIAR_FOR);
        records.write(AttemptCounter.clear(own));
    }

    private AttemptCounter.Bucket familiarBucket(Email email, Client client) {
        return limits.ofEmail(KIND + " from " + client.network(), email);
    }
}
