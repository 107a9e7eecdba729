package dev.plinth.auth.account;

import dev.plinth.auth.attempt.PasswordGuard;
import dev.plinth.auth.password.PasswordHasher;
import dev.plinth.auth.session.Sessions;
import dev.plinth.auth.storage.Accounts;
import dev.plinth.auth.storage.Email;
import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.contract.auth.SignInContract;
import dev.plinth.core.contract.auth.SignedIn;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.SystemTables;

/** Registration and login with an email and a password. */
public final class PasswordSignIn {

    private final Accounts accounts;
    private final PasswordHasher passwords;
    private final PasswordGuard guard;
    private final Sessions sessions;
    private final EmailVerification verification;
    private final boolean registration;

    public PasswordSignIn(
            Accounts accounts,
            PasswordHasher passwords,
            PasswordGuard guard,
            Sessions sessions,
            EmailVerification verification,
            boolean registration) {
        this.accounts = accounts;
        this.passwords = passwords;
        this.guard = guard;
        this.sessions = sessions;
        this.verification = verification;
        this.registration = registration;
    }

    public SignedIn register(SignInContract.Credentials request) {
        if (!registration) {
            throw Accounts.registrationClosed();
        }
        Email email = Email.require(request.email());
        guard.requireUnused(email, request.client());
        StoredAccount account =
                accounts.create(accounts.draft(email).put(SystemTables.PASSWORD, passwords.hash(request.password())));
        guard.trust(email, request.client());
        verification.offer(account, request.client());
        return sessions.open(account, request.client(), "registration");
    }

    public SignedIn login(SignInContract.Credentials request) {
        StoredAccount account = Email.parse(request.email())
                .flatMap(email -> guard.tryPassword(email, request.password(), request.client()))
                .orElseThrow(() -> ErrorCode.INVALID_CREDENTIALS.because("The email or the password is wrong."));
        return sessions.open(account, request.client(), "password");
    }
}
