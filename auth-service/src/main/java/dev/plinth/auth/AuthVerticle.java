package dev.plinth.auth;

import dev.plinth.auth.account.EmailVerification;
import dev.plinth.auth.account.FirstAdmin;
import dev.plinth.auth.account.PasswordReset;
import dev.plinth.auth.account.PasswordSignIn;
import dev.plinth.auth.account.SelfService;
import dev.plinth.auth.attempt.PasswordGuard;
import dev.plinth.auth.audit.AuditLog;
import dev.plinth.auth.mail.LinkMail;
import dev.plinth.auth.mail.Mailer;
import dev.plinth.auth.mail.ServiceMail;
import dev.plinth.auth.oauth.OAuthSignIn;
import dev.plinth.auth.oauth.ProviderAccounts;
import dev.plinth.auth.oauth.ProviderSettings;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.replica.KnownReplicas;
import dev.plinth.auth.session.ApiTokens;
import dev.plinth.auth.session.Revocations;
import dev.plinth.auth.session.Sessions;
import dev.plinth.auth.session.TokenAuthenticator;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.token.SignedTokens;
import dev.plinth.auth.token.SigningSecretTracker;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.core.contract.auth.OAuthContract;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Telemetry;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Wires the parts of the service to their contracts. Checking a token stays on the event loop; the rest run as
 * procedures, and those that hash a password have places of their own, so that a burst of them cannot hold up a refresh.
 */
final class AuthVerticle extends VerticleBase {
    private static final int MOST_UNDER_WAY = 256;

    private final Bus bus;
    private final AuthSettings settings;
    private final Procedures hashing;
    private final Procedures others;
    private final AuthRecords records;
    private final Accounts accounts;
    private final SignedTokens tokens;
    private final AuditLog audit;
    private final PasswordHasher passwords;
    private final PasswordGuard guard;
    private final Sessions sessions;
    private final LinkMail mail;
    private final ServiceMail serviceMail;
    private final EmailVerification verification;
    private final FirstAdmin firstAdmin;
    private final SigningSecretTracker secretTracker;
    private final Worker secretRenewal;
    private volatile boolean ready;

    AuthVerticle(Bus bus, AuthSettings settings) {
        this.bus = bus;
        this.settings = settings;
        this.hashing = new Procedures(bus.vertx(), "sign-ins", MOST_UNDER_WAY);
        this.others = new Procedures(bus.vertx(), "account requests", 4 * MOST_UNDER_WAY);
        this.records = new AuthRecords(bus);
        this.accounts = new Accounts(records);
        this.tokens = new SignedTokens(bus.vertx(), settings.secret(), bus.clock());
        this.audit = new AuditLog(bus, settings.auditRetention());
        this.passwords = new PasswordHasher(bus.vertx(), settings.passwords());
        this.guard = new PasswordGuard(records, settings.attempts(), passwords, audit);
        this.sessions = new Sessions(bus, tokens, settings.sessions(), audit);
        Mailer mailer =
                settings.mail().map(smtp -> new Mailer(bus.vertx(), smtp)).orElse(null);
        this.mail = new LinkMail(bus, mailer, settings.attempts());
        this.serviceMail = new ServiceMail(mailer);
        this.verification = new EmailVerification(records, tokens, mail, audit);
        this.firstAdmin = new FirstAdmin(accounts, passwords, guard, sessions, audit, settings.secret());
        this.secretRenewal = new Worker(bus.vertx(), "signing secret");
        this.secretTracker = new SigningSecretTracker(
                bus,
                tokens,
                settings.secret(),
                Collections.max(List.of(
                        settings.sessions().access(), settings.sessions().idle(), EmailVerification.LIFETIME)));
    }

    @Override
    public Future<?> start() {
        return Future.all(List.of(
                serveIdentities(),
                serveSignIn(),
                serveProviders(),
                serveSessions(),
                serveAccounts(),
                serveMailLinks(),
                serviceMail.serve(bus),
                serveAudit(),
                answer(SecretsContract.JWT_SECRET, others, _ -> secretTracker.status()),
                new KnownReplicas(bus, settings.secret()).serve()));
    }

    @Override
    public Future<?> stop() {
        return ready && settings.master()
                ? secretRenewal.stop().timeout(1, TimeUnit.SECONDS).otherwiseEmpty()
                : Future.succeededFuture();
    }

    Future<?> ensureAdmin() {
        return hashing.run(() -> {
            if (settings.master()) {
                firstAdmin.ensure(settings.firstAdmin());
                Telemetry.of(vertx).source("signing secret", secretTracker::measure);
                secretRenewal.start(secretTracker::renew);
            }
            ready = true;
            return Nothing.NOTHING;
        });
    }

    private Future<?> serveIdentities() {
        TokenAuthenticator authenticator = new TokenAuthenticator(bus, tokens);
        return Future.all(
                authenticator.start(),
                bus.serve(IdentityContract.VERIFY, authenticator::verify),
                answer(
                        IdentityContract.HASH_PASSWORD,
                        hashing,
                        password -> new IdentityContract.PasswordHash(passwords.hash(password.value()))),
                bus.serve(
                        IdentityContract.READY,
                        _ -> ready
                                ? Future.succeededFuture(Nothing.NOTHING)
                                : Future.failedFuture(ErrorCode.UNAVAILABLE.because("The auth service is starting."))));
    }

    private Future<?> serveSignIn() {
        PasswordSignIn byPassword =
                new PasswordSignIn(accounts, passwords, guard, sessions, verification, settings.registration());
        List<String> providers =
                settings.providers().stream().map(ProviderSettings::name).toList();
        return Future.all(
                answer(
                        SignInContract.METHODS,
                        others,
                        _ -> new SignInContract.Methods(
                                !accounts.anyAdmin(), settings.registration(), mail.isAvailable(), providers)),
                answer(SignInContract.CREATE_FIRST_ADMIN, hashing, firstAdmin::setUp),
                answer(
                        SignInContract.REGISTER,
                        new Procedures(vertx, "registrations", MOST_UNDER_WAY),
                        byPassword::register),
                answer(SignInContract.LOGIN, hashing, byPassword::login));
    }

    private Future<?> serveProviders() {
        Procedures calls = new Procedures(vertx, "sign-ins through a provider", MOST_UNDER_WAY);
        ProviderAccounts linked = new ProviderAccounts(records, audit, settings.registration());
        OAuthSignIn oauth = new OAuthSignIn(vertx, settings.providers(), tokens, linked, sessions);
        return Future.all(
                answer(OAuthContract.START, calls, oauth::start), answer(OAuthContract.FINISH, calls, oauth::finish));
    }

    private Future<?> serveSessions() {
        Revocations revocations = new Revocations(bus, tokens, audit);
        return Future.all(
                answer(SignInContract.REFRESH, others, sessions::refresh),
                perform(SignInContract.LOGOUT, others, revocations::logout),
                answer(AccountContract.LIST_SESSIONS, others, revocations::list),
                perform(AccountContract.REVOKE_SESSION, others, revocations::revoke),
                perform(AccountContract.REVOKE_OTHER_SESSIONS, others, revocations::revokeOthers));
    }

    private Future<?> serveAccounts() {
        SelfService self = new SelfService(bus, passwords, guard, sessions, verification, audit);
        ApiTokens apiTokens = new ApiTokens(bus, sessions, audit);
        return Future.all(
                bus.serve(AccountContract.READ, self::read),
                bus.serve(
                        AccountContract.UPDATE,
                        update -> (update.currentPassword() == null ? others : hashing).run(() -> self.update(update))),
                answer(AccountContract.CREATE_API_TOKEN, others, apiTokens::create),
                answer(AccountContract.LIST_API_TOKENS, others, apiTokens::list),
                perform(AccountContract.REVOKE_API_TOKEN, others, apiTokens::revoke));
    }

    private Future<?> serveMailLinks() {
        PasswordReset reset = new PasswordReset(bus, tokens, passwords, guard, mail, audit);
        return Future.all(
                perform(MailLinkContract.REQUEST_RESET, others, reset::request),
                perform(MailLinkContract.RESET, hashing, reset::confirm),
                perform(MailLinkContract.REQUEST_VERIFICATION, others, verification::request),
                perform(MailLinkContract.VERIFY_EMAIL, others, verification::confirm));
    }

    private Future<?> serveAudit() {
        return Future.all(bus.serve(AuditContract.RECORD, audit::add), bus.serve(AuditContract.SEARCH, audit::search));
    }

    private <Q, R> Future<?> answer(Endpoint<Q, R> endpoint, Procedures procedures, Function<Q, R> procedure) {
        return bus.serve(endpoint, request -> procedures.run(() -> procedure.apply(request)));
    }

    private <Q> Future<?> perform(Endpoint<Q, Nothing> endpoint, Procedures procedures, Consumer<Q> procedure) {
        return answer(endpoint, procedures, request -> {
            procedure.accept(request);
            return Nothing.NOTHING;
        });
    }
}
