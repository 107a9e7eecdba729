package dev.plinth.auth.account;

import static dev.plinth.core.settings.SettingRegistry.ADMIN_EMAIL;
import static dev.plinth.core.settings.SettingRegistry.ADMIN_PASSWORD;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.attempt.PasswordGuard;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.session.Sessions;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.auth.token.RandomSecrets;
import dev.plinth.auth.token.SigningSecret;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the first admin, from the settings or by a request that proves it comes from the operator. */
public final class FirstAdmin {
    private static final Logger log = LoggerFactory.getLogger(FirstAdmin.class);

    /** Long enough that whoever found no admin before the claim was made has tried and failed by then. */
    private static final Duration CLAIMED_FOR = Duration.ofMinutes(10);

    private final Accounts accounts;
    private final PasswordHasher passwords;
    private final PasswordGuard guard;
    private final Sessions sessions;
    private final AuditLog audit;
    private final List<String> setupTokens;

    /** The admin that the settings ask for. */
    public record Configured(Email email, String password) {
        public static Optional<Configured> from(Settings settings) {
            Optional<String> email = settings.get(ADMIN_EMAIL);
            Optional<String> password = settings.get(ADMIN_PASSWORD);
            if (email.isPresent() != password.isPresent()) {
                throw new StartupException("ADMIN_EMAIL and ADMIN_PASSWORD must be set together.");
            }
            return email.map(text -> new Configured(
                    Email.parse(text).orElseThrow(() -> settings.invalid(ADMIN_EMAIL, "an email address")),
                    password.orElseThrow()));
        }
    }

    /** @param secret the setup token is derived from it, so that every node prints and takes the same one */
    public FirstAdmin(
            Accounts accounts,
            PasswordHasher passwords,
            PasswordGuard guard,
            Sessions sessions,
            AuditLog audit,
            SigningSecret secret) {
        this.accounts = accounts;
        this.passwords = passwords;
        this.guard = guard;
        this.sessions = sessions;
        this.audit = audit;
        this.setupTokens = secret.accepted().stream()
                .map(text -> Digests.sha256("setup token " + text).substring(0, 32))
                .toList();
    }

    public void ensure(Optional<Configured> configured) {
        if (accounts.anyAdmin()) {
            return;
        }
        configured.ifPresentOrElse(
                this::createConfigured,
                () -> log.info(
                        "There is no admin yet. Open /installer to create one. Setup token: {}",
                        setupTokens.getFirst()));
    }

    public SignedIn setUp(SignInContract.Setup request) {
        if (accounts.anyAdmin()) {
            throw alreadyExists();
        }
        String token = request.setupToken();
        if (!request.local()
                && (token == null || setupTokens.stream().noneMatch(own -> RandomSecrets.same(own, token.strip())))) {
            throw ErrorCode.FORBIDDEN.because(
                    "Creating the first admin from here needs the setup token, which the server prints in its log at start."
                            + " Send it in the x-setup-token header.");
        }
        SignInContract.Credentials credentials = request.credentials();
        Email email = Email.require(credentials.email());
        StoredAccount admin =
                create(email, credentials.password(), credentials.client()).orElseThrow(FirstAdmin::alreadyExists);
        guard.trust(email, credentials.client());
        return sessions.open(admin, credentials.client(), "setup");
    }

    private void createConfigured(Configured admin) {
        try {
            create(admin.email(), admin.password(), Client.SERVER)
                    .ifPresent(created -> log.info("Created the first admin, {}", created.email()));
        } catch (PlinthException refusal) {
            throw new StartupException(
                    "Cannot create the admin of ADMIN_EMAIL and ADMIN_PASSWORD. " + refusal.getMessage(), refusal);
        }
    }

    /** Empty when another request or node was first. */
    private Optional<StoredAccount> create(Email email, String password, Client client) {
        ObjectNode draft = accounts.draft(email)
                .put(SystemTables.PASSWORD, passwords.hash(password))
                .put(SystemTables.IS_ADMIN, true);
        Write entry = audit.entry(new AuditContract.Entry(
                "admin.first-created", draft.path(AuthRecords.ID).asText(), email.value(), client, Json.object()));
        try {
            return Optional.of(accounts.create(draft, accounts.claimFirstAdmin(CLAIMED_FOR), entry));
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.UNIQUE_VIOLATION && accounts.anyAdmin()) {
                return Optional.empty();
            }
            throw refusal;
        }
    }

    private static PlinthException alreadyExists() {
        return ErrorCode.FORBIDDEN.because("An admin already exists. Sign in as one to add more.");
    }
}
